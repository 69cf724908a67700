// Replaces those of Espruino's globals that reach hardware or time by calls to board.ts. It runs
// unlowered both in Node and in a real Espruino. `send(request)` is defined before it.
/* global send, atob, E */

// The firmware adds to this as it runs: see metering.ts.
var $spentUs = 0;

function ask(name, a, b, c) {
  var spentUs = $spentUs;
  $spentUs = 0;
  return send([spentUs, name, a, b, c]);
}

globalThis.runEventLoop = (function (globals) {
  var timers = [];
  var watches = [];
  var events = [];
  var listeners = {};

  ["peek32", "poke32", "getTime"].forEach(function (name) {
    globals[name] = (a, b) => ask(name, a, b);
  });

  // Like Espruino's, these ids are used again, and a stale one is an error.
  function addTimer(run, ms, period) {
    timers.push({ run: run, due: ask("getTime") + ms / 1000, period: period });
    return timers.length;
  }
  function removeTimer(id) {
    if (!timers[id - 1]) throw new Error("Unknown Timeout");
    timers[id - 1] = undefined;
    while (timers.length > 0 && !timers[timers.length - 1]) timers.pop();
  }
  globals.setTimeout = (run, ms) => addTimer(run, ms, 0);
  globals.setInterval = (run, ms) => addTimer(run, ms, ms / 1000);
  globals.clearTimeout = (id) => (id === undefined ? (timers = []) : removeTimer(id));

  globals.Pin = function (name) {
    this.name = name;
  };
  globals.getPinMode = (pin) => ask("getPinMode", pin.name);
  globals.pinMode = (pin, mode) => ask("pinMode", pin.name, mode);
  globals.clearWatch = (id) => ask("clearWatch", id);
  globals.setWatch = function (run, pin, options) {
    ask("setWatch", watches.length, pin.name, options.edge);
    return watches.push(run) - 1;
  };

  // The real engine's serial objects cannot be replaced, only added to.
  function addTo(name, members) {
    if (!globals[name]) globals[name] = {};
    Object.assign(globals[name], members);
  }
  addTo("USB", { name: "USB" });
  E.setConsole = (device, options) => ask("setConsole", device.name, options.force);
  [1, 2].forEach(function (port) {
    addTo("Serial" + port, {
      setup: (_baudRate, options) => ask("setUpSerial", port, true, options.errors),
      unsetup: () => ask("setUpSerial", port, false, false),
      flush: () => undefined,
      on: (event, listener) => (listeners[event + port] = listener),
      removeAllListeners: (event) => delete listeners[event + port],
    });
  });

  function soonest() {
    var first;
    timers.forEach(function (timer) {
      if (timer && (!first || timer.due < first.due)) first = timer;
    });
    return first;
  }

  /** Runs one callback. Promise jobs are for the caller to run before the next turn. */
  return function () {
    var timer = soonest();
    if (events.length === 0) {
      var woken = ask("idle", timer ? timer.due : null);
      events = woken.events;
      // The engine runs a timer that is due after the events that it found, not after all to come.
      if (timer && timer.due <= woken.now) events.push({ type: "timer" });
    }
    var event = events.shift();
    if (!event) return;
    if (event.type === "watch") watches[event.watch](event);
    if (event.type === "errorFlag") E.emit("errorFlag", [event.flag]);
    var listener = listeners[event.type + event.port];
    if (listener) listener(atob(event.bytes || ""));
    if (event.type !== "timer" || !timer || timer.due > ask("getTime")) return;
    if (timer.period > 0) timer.due += timer.period;
    else removeTimer(timers.indexOf(timer) + 1);
    timer.run();
  };
})(globalThis);
