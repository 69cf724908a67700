// The fields of a request, made from its .proto. They edit the draft in place.
import type { VNode } from "preact";
import protobuf from "protobufjs";
import {
  isWellKnown,
  messageTypeOf,
  type Draft,
  type EntryDraft,
  type MessageDraft,
} from "../model/form.ts";
import { useRedraw } from "./hooks.ts";

interface ValueProps {
  readonly field: protobuf.Field;
  readonly label: string;
  readonly draft: Draft;
  set(draft: Draft): void;
}

function choicesOf({ resolvedType, type }: protobuf.Field): string[] | undefined {
  if (resolvedType instanceof protobuf.Enum) return Object.keys(resolvedType.values);
  return type === "bool" ? ["false", "true"] : undefined;
}

function Value({ field, label, draft, set }: ValueProps): VNode {
  const message = messageTypeOf(field);
  // A message may hold its own type, so its fields appear only when they are asked for.
  if (message && typeof draft !== "object") {
    return (
      <button type="button" aria-label={`Set ${label}`} onClick={() => set({})}>
        Set {message.name}
      </button>
    );
  }
  if (message) return <Fields type={message} draft={draft as MessageDraft} />;

  const text = typeof draft === "string" ? draft : "";
  const choices = choicesOf(field);
  if (choices) {
    return (
      <select aria-label={label} value={text} onChange={(event) => set(event.currentTarget.value)}>
        <option value="">not set</option>
        {choices.map((choice) => (
          <option value={choice}>{choice}</option>
        ))}
      </select>
    );
  }
  return (
    <input
      aria-label={label}
      placeholder={
        field.type === "bytes" ? "bytes in hex" : (field.resolvedType?.name ?? field.type)
      }
      autocomplete="off"
      spellcheck={false}
      value={text}
      onInput={(event) => set(event.currentTarget.value)}
    />
  );
}

function Remove({ label, onClick }: { label: string; onClick(): void }): VNode {
  return (
    <button type="button" class="quiet" aria-label={`Remove ${label}`} onClick={onClick}>
      ×
    </button>
  );
}

function Entries({ field, entries }: { field: protobuf.Field; entries: EntryDraft[] }): VNode {
  const redraw = useRedraw();
  const edit = (change: () => unknown): void => {
    change();
    redraw();
  };
  const add = (): unknown => entries.push({ value: messageTypeOf(field) ? {} : "" });
  return (
    <div class="entries">
      {entries.map((entry, index) => {
        const label = `${field.name} ${index + 1}`;
        return (
          <div class="entry">
            {field instanceof protobuf.MapField && (
              <input
                aria-label={`${label} key`}
                placeholder={`key (${field.keyType})`}
                value={entry.key ?? ""}
                onInput={(event) => edit(() => (entry.key = event.currentTarget.value))}
              />
            )}
            <Value
              field={field}
              label={label}
              draft={entry.value}
              set={(value) => edit(() => (entry.value = value))}
            />
            <Remove label={label} onClick={() => edit(() => entries.splice(index, 1))} />
          </div>
        );
      })}
      <button type="button" aria-label={`Add to ${field.name}`} onClick={() => edit(add)}>
        Add
      </button>
    </div>
  );
}

export function Fields({ type, draft }: { type: protobuf.Type; draft: MessageDraft }): VNode {
  const redraw = useRedraw();
  if (isWellKnown(type) && type.fieldsArray.length > 0) {
    return (
      <input
        aria-label={type.name}
        placeholder={`${type.name} as JSON`}
        onInput={(event) => (draft.json = event.currentTarget.value)}
      />
    );
  }
  return (
    <div class="fields">
      {type.fieldsArray.map((field) => {
        const { name, partOf } = field.resolve() as protobuf.Field;
        const isList = field.repeated || field.map;
        // A rebuild may have changed what kind of field it is.
        if (!Object.hasOwn(draft, name) || Array.isArray(draft[name]) !== isList) {
          draft[name] = isList ? [] : undefined;
        }
        const value = draft[name];
        const set = (changed: Draft): void => {
          for (const other of partOf?.oneof ?? []) draft[other] = undefined;
          draft[name] = changed;
          redraw();
        };
        return (
          <div
            class={typeof value === "object" && messageTypeOf(field) ? "field nested" : "field"}
            key={name}
          >
            <span
              class="name"
              title={
                partOf && partOf.oneof.length > 1 ? `One of ${partOf.oneof.join(", ")}` : undefined
              }
            >
              {name}
            </span>
            {Array.isArray(value) ? (
              <Entries field={field} entries={value} />
            ) : (
              <div class="entry">
                <Value field={field} label={name} draft={value} set={set} />
                {typeof value === "object" && (
                  <Remove label={name} onClick={() => set(undefined)} />
                )}
              </div>
            )}
          </div>
        );
      })}
    </div>
  );
}
