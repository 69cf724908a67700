import type { VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { safeLine } from "../../base/terminal.ts";
import type { BoardCommand, PartState } from "../../host/web/protocol.ts";

export type Send = (command: BoardCommand) => void;

/** The pulses that most hobby servos turn through 180° between. */
const SERVO_US = [500, 2500];
/** The board's word for a slider's value waits this long, or it would undo a drag. */
const SLIDER_LEAD_MS = 500;

function Slider({
  part,
  control,
  send,
}: {
  part: string;
  control: PartState["controls"][number];
  send: Send;
}): VNode {
  const { key, label, unit, min, max, step } = control;
  const [moved, setMoved] = useState({ value: 0, atMs: -Infinity });
  const value = performance.now() - moved.atMs < SLIDER_LEAD_MS ? moved.value : control.value;
  const digits = Math.max(0, Math.ceil(-Math.log10(step)));
  return (
    <label class="slider">
      <span>{label}</span>
      <input
        type="range"
        aria-label={`${part} ${label.toLowerCase()}`}
        {...{ min, max, step, value }}
        onInput={({ currentTarget: { valueAsNumber } }) => {
          setMoved({ value: valueAsNumber, atMs: performance.now() });
          send({ type: "set", part, key, value: valueAsNumber });
        }}
      />
      <b>
        {value.toFixed(digits)} {unit}
      </b>
    </label>
  );
}

function PushButton({ part, send }: { part: PartState; send: Send }): VNode {
  const [{ key, value }] = part.controls;
  const isDown = useRef(false);
  const hold = (down: boolean): void => {
    if (down !== isDown.current) send({ type: "set", part: part.name, key, value: Number(down) });
    isDown.current = down;
  };
  const onKey = (event: KeyboardEvent): void => {
    if (event.key !== " " && event.key !== "Enter") return;
    event.preventDefault();
    hold(event.type === "keydown");
  };
  return (
    <button
      class="push"
      aria-label={`Press ${part.name}`}
      aria-pressed={value === 1}
      onPointerDown={(event) => {
        event.currentTarget.setPointerCapture(event.pointerId);
        hold(true);
      }}
      onLostPointerCapture={() => hold(false)}
      onKeyDown={onKey}
      onKeyUp={onKey}
      onBlur={() => hold(false)}
    >
      Press
    </button>
  );
}

function Display({ name, rows }: { name: string; rows: readonly string[] }): VNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const [width, height] = [rows[0].length, rows.length];
  const pixels = rows.join("");
  useLayoutEffect(() => {
    const image = new ImageData(width, height);
    for (let at = 0; at < pixels.length; at++) {
      image.data.set(pixels[at] === "#" ? [200, 236, 255, 255] : [6, 9, 12, 255], 4 * at);
    }
    canvas.current?.getContext("2d")?.putImageData(image, 0, 0);
  }, [pixels]);
  return (
    <canvas class="display" ref={canvas} role="img" aria-label={name} {...{ width, height }} />
  );
}

function Strip({ name, colors }: { name: string; colors: readonly number[] }): VNode {
  // An LED's light is in proportion to its value, and a screen's is not.
  const channel = (value: number): number => Math.round(255 * ((value & 0xff) / 255) ** (1 / 2.2));
  return (
    <div class="strip" role="img" aria-label={name}>
      {colors.map((rgb) => (
        <i
          title={`#${rgb.toString(16).padStart(6, "0")}`}
          style={{ background: `rgb(${channel(rgb >> 16)} ${channel(rgb >> 8)} ${channel(rgb)})` }}
        />
      ))}
    </div>
  );
}

function Servo({ pulseUs }: { pulseUs: number | undefined }): VNode {
  const [min, max] = SERVO_US;
  const share = Math.min(1, Math.max(0, ((pulseUs ?? (min + max) / 2) - min) / (max - min)));
  return (
    <>
      <b>{pulseUs === undefined ? "no pulses" : `${Math.round(pulseUs)} µs`}</b>
      <svg class="servo" viewBox="-22 -22 44 26" aria-hidden="true">
        <path d="M-20 0A20 20 0 0 1 20 0" />
        <line x2="-18" transform={`rotate(${180 * share})`} />
      </svg>
    </>
  );
}

function Led({ name, brightness }: { name: string; brightness: number }): VNode {
  const state =
    brightness === 0 ? "off" : brightness === 1 ? "on" : `${Math.round(100 * brightness)}%`;
  return (
    <span class="led" role="img" aria-label={`${name}: ${state}`}>
      <i style={{ opacity: Math.sqrt(brightness) }} />
    </span>
  );
}

export function Part({ part, send }: { part: PartState; send: Send }): VNode {
  const { type, wiring, controls, view } = part;
  const name = safeLine(part.name);
  return (
    <div class="part">
      <div class="head">
        <h3>{name}</h3>
        <span class="hint grow">{wiring}</span>
        {view.brightness !== undefined && <Led name={name} brightness={view.brightness} />}
        {type === "button" && <PushButton part={part} send={send} />}
        {type === "servo" && <Servo pulseUs={view.pulseUs} />}
      </div>
      {type !== "button" &&
        controls.map((control) => (
          <Slider key={control.key} part={part.name} control={control} send={send} />
        ))}
      {view.rows && <Display name={name} rows={view.rows} />}
      {view.colors && <Strip name={name} colors={view.colors} />}
    </div>
  );
}
