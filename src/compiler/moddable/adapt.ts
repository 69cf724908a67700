// What differs when the firmware is one module among the Moddable SDK's.

import ts from "typescript";
import { fileNameOf, libraryFileName } from "../program.ts";
import type { Project } from "../project.ts";
import type { LiveCode } from "../rewrite/live-code.ts";

const CHIP_DRIVERS = ["rp2040", "stm32f4"].map((chip) => `${libraryFileName(`drivers/${chip}`)}/`);
const INTERRUPT_HANDLERS = libraryFileName("engines/moddable/interrupt-handlers.ts");
const BUILD_TIME_FILES = ["core/log.ts", "core/tokenize.ts"].map(libraryFileName);

/** The SDK has its own handlers and drivers on the chip, which ours would fight. */
export function refuseBareMetal(project: Project, live: LiveCode): void {
  for (const [declaration, references] of live.references) {
    const { fileName } = declaration.getSourceFile();
    const isChipDriver = CHIP_DRIVERS.some((folder) => fileName.startsWith(folder));
    if (fileName !== INTERRUPT_HANDLERS && !isChipDriver) continue;
    for (const reference of references.filter((each) => !project.isLibrary(each))) {
      project.problems.add(
        reference,
        "the Moddable SDK owns the chip's interrupts and peripherals; use purslane/ecma419",
      );
    }
  }
}

/** These mean something only in a call that the build can see, and would silently do nothing. */
export function refuseBuildTimeExports(project: Project): void {
  const { checker } = project;
  const entry = project.loaded.program.getSourceFile(fileNameOf(project.settings.entry));
  const module = entry && checker.getSymbolAtLocation(entry);
  for (const symbol of module ? checker.getExportsOfModule(module) : []) {
    const origin = project.withoutAlias(symbol).valueDeclaration?.getSourceFile().fileName;
    if (!origin || !BUILD_TIME_FILES.includes(origin)) continue;
    const place = symbol.declarations?.find((each) => !project.isLibrary(each)) ?? entry;
    project.problems.add(
      place as ts.Node,
      `${symbol.name} works at build time, so the app cannot call it; export a function that does`,
    );
  }
}

/** The imports that a `declare module` stands for. They are left for the SDK to link. */
export function hostModules(project: Project): string[] {
  const declared = project.checker.getAmbientModules().map(({ name }) => name.slice(1, -1));
  return declared.filter((name) => !ts.isExternalModuleNameRelative(name));
}
