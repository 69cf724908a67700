import { render } from "preact";
import "uplot/dist/uPlot.min.css";
import { Session } from "./model/session.ts";
import { LocalSource } from "./sources/local.ts";
import { ServerSource } from "./sources/server.ts";
import "./styles/base.css";
import "./styles/logs.css";
import "./styles/panels.css";
import { App } from "./views/app.tsx";

const session = new Session();
const source = IS_SERVED ? new ServerSource(session) : new LocalSource(session);
render(<App session={session} source={source} />, document.body);
