// What the static page has in place of a command line.
import type { VNode } from "preact";
import { useRef, useState } from "preact/hooks";
import { safeLine } from "../../base/terminal.ts";
import type { LocalSource } from "../sources/local.ts";

const BAUD_RATES = [9600, 19200, 38400, 57600, 115200, 230400, 460800, 921600, 1000000, 2000000];

interface FileButtonProps {
  readonly label: string;
  readonly multiple?: boolean;
  onFiles(files: File[]): Promise<void>;
}

function FileButton({ label, multiple, onFiles }: FileButtonProps): VNode {
  const input = useRef<HTMLInputElement>(null);
  return (
    <>
      <button onClick={() => input.current?.click()}>{label}…</button>
      <input
        ref={input}
        type="file"
        hidden
        aria-label={label}
        multiple={multiple}
        onChange={({ currentTarget }) => {
          const files = [...(currentTarget.files ?? [])];
          // So that the same file can be chosen again after a rebuild.
          currentTarget.value = "";
          if (files.length > 0) void onFiles(files);
        }}
      />
    </>
  );
}

export function LocalControls({ source }: { source: LocalSource }): VNode {
  const [baudRate, setBaudRate] = useState("115200");
  const connect = (event: Event): void => {
    event.preventDefault();
    void (source.serial ? source.disconnect() : source.connect(Number(baudRate)));
  };
  return (
    <>
      <FileButton label="Load tokens" multiple onFiles={(files) => source.addFiles(files)} />
      <FileButton label="Open capture" onFiles={([file]) => source.openCapture(file)} />
      <form class="connect" onSubmit={connect}>
        <input
          aria-label="Baud rate"
          title="Baud rate"
          list="baud-rates"
          inputMode="numeric"
          pattern="[1-9][0-9]{1,7}"
          required
          disabled={source.serial !== undefined}
          value={baudRate}
          onInput={(event) => setBaudRate(event.currentTarget.value)}
        />
        <datalist id="baud-rates">
          {BAUD_RATES.map((rate) => (
            <option value={rate} />
          ))}
        </datalist>
        <button class={source.serial ? "" : "primary"}>
          {source.serial ? "Disconnect" : "Connect"}
        </button>
      </form>
    </>
  );
}

export function Firmware({ source }: { source: LocalSource }): VNode {
  const { names, database } = source.files;
  return (
    <>
      <div class="part">
        <div class="head">
          <h3 class="grow">Files</h3>
          <span class="hint">{database.size.toLocaleString("en")} tokens</span>
        </div>
        {names.map((name) => (
          <div class="file">{safeLine(name)}</div>
        ))}
        <p class="hint">
          Load tokens takes a CSV or binary database or an ELF file, and with it firmware.debug.json
          for line numbers and .proto files for RPC.
        </p>
      </div>
      <div class="part">
        <h3>Pigweed C++ firmware</h3>
        <label class="check">
          <input
            type="checkbox"
            checked={source.metadata}
            onChange={() => void source.setMetadata(!source.metadata)}
          />
          Log frames begin with a metadata word
        </label>
        <label class="check">
          <input
            type="checkbox"
            checked={source.rpcLogs}
            onChange={() => void source.setRpcLogs(!source.rpcLogs)}
          />
          Ask for logs with pw.log.Logs.Listen
        </label>
      </div>
    </>
  );
}

export function Welcome(): VNode {
  return (
    <ol class="steps">
      <li>
        <b>Load tokens</b>: the firmware's tokens.csv, or its ELF file.
      </li>
      <li>
        <b>Connect</b> to a board, or <b>open a capture</b>.
      </li>
      <li>Click any number in a log to plot it. Nothing leaves this computer.</li>
    </ol>
  );
}
