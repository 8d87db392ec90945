import { z } from 'zod'
import { nearest } from '../../codec/nearest.ts'
import { dimensionRules } from './peel-section.ts'
import { configSchema } from './schema.ts'

export interface Key {
  /** Such as `server.jvmArgs`. */
  name: string
  /** Such as `RUSSET_SERVER_JVM_ARGS`. */
  variable: string
  schema: z.ZodType
}

/** Every key that takes a value, in the order of the schema. */
export const KEYS: Key[] = keysOf(configSchema.shape, '')

/** The names of all keys and of the sections that hold them. */
export const NAMES: string[] = [
  ...new Set(
    KEYS.flatMap(({ name }) => name.split('.').map((_, last, parts) => parts.slice(0, last + 1).join('.'))),
  ),
]

/** Advice on a key that does not exist: where it belongs if it is misplaced, else its nearest sibling. */
export function adviceOn(section: string[], key: string): string {
  if (section[0] === 'plugins')
    return 'expected use or config; a plugin\'s own keys are indented under "config:"'
  const siblings =
    section[1] === 'dimensions'
      ? Object.keys(dimensionRules.shape)
      : NAMES.filter((name) => parentOf(name) === section.join('.')).map(lastOf)
  const sibling = nearest(key, siblings)
  const elsewhere = nearest(lastOf(key), NAMES.map(lastOf))
  if (sibling.isClose && sibling.edits <= elsewhere.edits) return `did you mean ${sibling.name}?`
  if (!elsewhere.isClose) return `expected one of ${siblings.join(', ')}`
  const home = parentOf(NAMES.find((name) => lastOf(name) === elsewhere.name)!)
  return `did you mean ${elsewhere.name}, ${home === '' ? 'not indented' : `indented under "${home}:"`}?`
}

function keysOf(shape: Record<string, z.ZodType>, prefix: string): Key[] {
  return Object.entries(shape).flatMap(([key, schema]) => {
    const name = prefix + key
    const inner = schema instanceof z.ZodPrefault ? schema.unwrap() : schema
    if (inner instanceof z.ZodObject) return keysOf(inner.shape, `${name}.`)
    return [{ name, variable: `RUSSET_${name.replace(/\.|(?=[A-Z])/g, '_').toUpperCase()}`, schema }]
  })
}

function parentOf(name: string): string {
  return name.split('.').slice(0, -1).join('.')
}

function lastOf(name: string): string {
  return name.split('.').at(-1)!
}
