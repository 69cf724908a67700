import { Option, type Command } from "commander";

const INPUTS = "ELF files, archives, databases or globs, each with an optional #domain";

const repeatable = (value: string, values: string[] = []): string[] => [...values, value];
const commands = (): Promise<typeof import("../host/tokens/db-commands.ts")> =>
  import("../host/tokens/db-commands.ts");

export function register(program: Command): void {
  const db = program.command("db").description("create, update and inspect token databases");

  db.command("create")
    .description("merge the inputs into a new database")
    .argument("[inputs...]", INPUTS)
    .requiredOption("-d, --database <path>", "the database to create; - for standard output")
    .addOption(
      new Option("-t, --type <type>", "its format")
        .choices(["csv", "binary", "directory"])
        .default("csv"),
    )
    .option("-f, --force", "overwrite the database if it exists")
    .option("-i, --include <regex>", "keep only the strings that match one of these", repeatable)
    .option("-e, --exclude <regex>", "drop the strings that match", repeatable)
    .option("--replace <search/replacement>", "rewrite strings, keeping their tokens", repeatable)
    .action(async (inputs, options) => (await commands()).create(inputs, options));

  db.command("add")
    .description("merge the inputs into a database; nothing is marked removed")
    .argument("[inputs...]", INPUTS)
    .requiredOption("-d, --database <path>", "the database to update")
    .option(
      "--discard-temporary <commit>",
      "in a directory, drop the strings of earlier builds that the commit does not have",
    )
    .action(async (inputs, options) => (await commands()).add(inputs, options));

  db.command("mark_removed")
    .alias("mark-removed")
    .description("date the entries that the inputs no longer have; nothing is added")
    .argument("[inputs...]", INPUTS)
    .requiredOption("-d, --database <path>", "the database to update")
    .option("--date <date>", 'YYYY-MM-DD or "today"', "today")
    .action(async (inputs, options) => (await commands()).markRemoved(inputs, options));

  db.command("purge")
    .description("delete the entries that are marked removed")
    .requiredOption("-d, --database <path>", "the database to update")
    .option("-b, --before <date>", 'only those removed on or before YYYY-MM-DD or "today"')
    .action(async (options) => (await commands()).purge(options));

  db.command("report")
    .description("print sizes and collisions as JSON")
    .argument("<inputs...>", INPUTS)
    .option("-o, --output <file>", "where to write; - for standard output", "-")
    .action(async (inputs, options) => (await commands()).report(inputs, options));
}
