// Replaces those of Espruino's globals that reach hardware or time by calls to board.ts. It runs
// unlowered both in Node and in a real Espruino. `ask(name, a, b, c)` is defined before it.
/* global ask, atob, E */

globalThis.runEventLoop = (function (globals) {
  var timers = [];
  var watches = [];
  var events = [];
  var listeners = {};
  var now = ask("getTime");

  ["peek32", "poke32", "getTime"].forEach(function (name) {
    globals[name] = function (a, b) {
      var reply = ask(name, a, b);
      if (name === "getTime") now = reply;
      return reply;
    };
  });

  // Like Espruino's, these ids are used again, and a stale one is an error.
  function addTimer(run, ms, period) {
    timers.push({ run: run, due: now + ms / 1000, period: period });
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
      setup: () => ask("setUpSerial", port, true),
      unsetup: () => ask("setUpSerial", port, false),
      flush: () => undefined,
      on: (_event, listener) => (listeners[port] = listener),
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
      now = woken.now;
      events = woken.events;
    }
    var event = events.shift();
    if (event && !event.bytes) watches[event.watch](event);
    if (event && event.bytes && listeners[event.port]) {
      listeners[event.port](atob(event.bytes));
    }
    if (event || !timer || timer.due > now) return;
    if (timer.period > 0) timer.due += timer.period;
    else removeTimer(timers.indexOf(timer) + 1);
    timer.run();
  };
})(globalThis);
