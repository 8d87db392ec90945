import { parseDocument } from 'yaml'
import { nearest } from '../../codec/nearest.ts'
import { KEYS, type Key } from './keys.ts'
import { keepListsAsWritten } from './yaml-file.ts'

export interface Override {
  key: Key
  /** The variable as it was spelt. */
  variable: string
  value: unknown
}

const PREFIX = 'RUSSET_'

/**
 * The keys that `RUSSET_*` variables set. Others with that prefix are no mistake, since Kubernetes and
 * Docker make some for a service named russet, but a near miss earns a warning.
 */
export function readOverrides(env: NodeJS.ProcessEnv): { overrides: Override[]; warnings: string[] } {
  const overrides: Override[] = []
  const warnings: string[] = []
  const known = KEYS.map((key) => key.variable.slice(PREFIX.length))
  for (const [variable, text] of Object.entries(env)) {
    if (!variable.startsWith(PREFIX) || !text?.trim()) continue
    const { name, edits } = nearest(variable.slice(PREFIX.length), known)
    const key = KEYS[known.indexOf(name)]!
    if (edits === 0) overrides.push({ key, variable, value: valueFor(key, text.trim()) })
    else if (edits <= 2) warnings.push(`${variable} is not a setting; did you mean ${key.variable}?`)
  }
  return { overrides, warnings }
}

/** Text first, because YAML would misread a schedule that starts with `*` or an address with `[`. */
function valueFor({ name, schema }: Key, text: string): unknown {
  if (schema.safeParse(text).success) return text
  try {
    const document = parseDocument(text)
    keepListsAsWritten(name, document.contents)
    return document.errors.length === 0 ? (document.toJS() ?? text) : text
  } catch {
    return text
  }
}
