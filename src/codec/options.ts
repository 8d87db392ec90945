import { RussetError } from './errors.ts'

/** For callers without a type checker, whose slip would otherwise pass for one of the choices. */
export function checkOption(name: string, value: string, choices: readonly string[]): void {
  if (choices.includes(value)) return
  throw new RussetError('bad-option', `${name} must be one of ${choices.join(', ')}, not ${value}`)
}
