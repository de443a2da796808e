import { Command } from "commander";
import { byteSize, duration, flag } from "../../cli/flags.ts";
import { assertEquals, assertThrows } from "../assert.ts";

Deno.test("a switch's variable can say no", () => {
  const isOn = (value) => {
    Deno.env.set("SPANSCAPE_TRIAL_SWITCH", value);
    try {
      const command = new Command().addOption(flag("--trial-switch", "a switch"));
      return command.parse([], { from: "user" }).opts().trialSwitch === true;
    } finally {
      Deno.env.delete("SPANSCAPE_TRIAL_SWITCH");
    }
  };
  assertEquals(["true", "1", "false", "0", "Off", ""].map(isOn), [
    true,
    true,
    false,
    false,
    false,
    false,
  ]);
});

Deno.test("times and sizes are read with their units", () => {
  assertEquals(["500ms", "1.5s", "1h30m", "7d"].map(duration), [500, 1500, 5_400_000, 604_800_000]);
  for (const text of ["", "5", "0s", "-1s", "1w", "1s "]) {
    assertThrows(() => duration(text), Error, "unit");
  }
  assertEquals(["100", "2k", "64MiB", "1 GB"].map(byteSize), [100, 2048, 2 ** 26, 2 ** 30]);
  for (const text of ["", "0", "lots", "1TiB"]) assertThrows(() => byteSize(text), Error, "size");
});
