import { codeOf, messageOf } from '../../codec/errors.ts'

export type CheckName = 'config' | 'launch' | 'eula' | 'ports' | 'identity' | 'worlds' | 'disk' | 'plugins'

/** A `problem` stops `russet run` or its peel, or lets in impostors. */
export type Verdict =
  { level: 'ok'; message: string } | { level: 'warning' | 'problem'; message: string; remedy: string }

export type Finding = { check: CheckName } & Verdict

/** Russet's messages say what is wrong and then, from one of these words on, what to do. */
const START_OF_REMEDY =
  /[.;:] (?=(?:set|save|install|check|stop|turn|read|remove|give|did you mean|if that proxy|`russet init`)\s)/i

export function ok(message: string): Verdict {
  return { level: 'ok', message }
}

export function warning(message: string, remedy: string): Verdict {
  return { level: 'warning', message, remedy }
}

export function problem(message: string, remedy: string): Verdict {
  return { level: 'problem', message, remedy }
}

/** Parts a message of `russet run` from its remedy. `otherwise` is for one that has none. */
export function withRemedy(text: string, otherwise: string): [message: string, remedy: string] {
  const at = text.search(START_OF_REMEDY)
  return at < 0 ? [text, otherwise] : [text.slice(0, at), text.slice(at + 2)]
}

/** One problem for each line of an expected failure. A bug is thrown on. */
export function problemsOf(error: unknown, otherwise: string): Verdict[] {
  if (codeOf(error) === undefined) throw error
  return messageOf(error)
    .split('\n')
    .map((line) => problem(...withRemedy(line, otherwise)))
}
