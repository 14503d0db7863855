/** Parsers for the benchmarks' options. */
import { InvalidArgumentError } from "commander";

export function numberWithin(least: number, greatest: number, { whole = true } = {}): (text: string) => number {
  const form = whole ? /^\d+$/ : /^\d*\.?\d+$/;
  return (text) => {
    if (form.test(text) && Number(text) >= least && Number(text) <= greatest) return Number(text);
    throw new InvalidArgumentError(`It has to be a ${whole ? "whole " : ""}number from ${least} to ${greatest}.`);
  };
}
