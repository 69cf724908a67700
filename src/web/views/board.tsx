import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { safeLine } from "../../base/terminal.ts";
import type { PwmReading } from "../../emulator/wires/pulse-meter.ts";
import type { BoardState, PinState } from "../../host/web/protocol.ts";
import { Part, type Send } from "./parts.tsx";

function frequency(hertz: number): string {
  const [scale, unit] = hertz >= 999.5e3 ? [1e6, "MHz"] : hertz >= 999.5 ? [1e3, "kHz"] : [1, "Hz"];
  return `${Number((hertz / scale).toPrecision(3))} ${unit}`;
}

function describePwm({ duty, frequencyHz }: PwmReading): string {
  return `${(100 * duty).toFixed(1)}% ${frequencyHz ? frequency(frequencyHz) : ""}`;
}

function Pin({ number, pin, send }: { number: number; pin: PinState; send: Send }): VNode {
  const { high, isBusy, pwm, held } = pin;
  const level = isBusy || pwm?.frequencyHz ? "active" : high ? "high" : "low";
  return (
    <tr>
      <th scope="row">
        <i class={`dot ${level}`} />
        GP{number}
      </th>
      <td class="use">
        {pin.function} <span class="hint">{safeLine(pin.parts)}</span>
      </td>
      <td class="state">{pwm ? describePwm(pwm) : level}</td>
      <td class="hold">
        {[false, true].map((each) => (
          <button
            aria-label={`Hold GP${number} ${each ? "high" : "low"}`}
            title={`Hold it ${each ? "high" : "low"} from outside`}
            aria-pressed={held === each}
            onClick={() =>
              send({ type: "hold", pin: number, level: held === each ? undefined : each })
            }
          >
            {Number(each)}
          </button>
        ))}
      </td>
    </tr>
  );
}

export function Board({ board, send }: { board: BoardState; send: Send }): VNode {
  const [showsAll, setShowsAll] = useState(false);
  if (board.pins.length === 0)
    return <p class="hint notice">Only this board's console is emulated.</p>;
  const isUsed = (pin: PinState): boolean =>
    Boolean(pin.function || pin.parts) || pin.held !== undefined;
  return (
    <>
      {board.parts.map((part) => (
        <Part key={part.name} part={part} send={send} />
      ))}
      <div class="part">
        <div class="head">
          <h3 class="grow">Pins</h3>
          <label class="hint check">
            <input type="checkbox" checked={showsAll} onChange={() => setShowsAll(!showsAll)} />
            Show unused
          </label>
        </div>
        <table class="pins">
          <tbody>
            {board.pins.map(
              (pin, number) =>
                (showsAll || isUsed(pin)) && <Pin key={number} {...{ number, pin, send }} />,
            )}
          </tbody>
        </table>
      </div>
    </>
  );
}
