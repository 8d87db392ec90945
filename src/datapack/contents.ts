// A resource's value, and the bytes of its file.
import { gzipSync } from 'node:zlib'
import { messageOf, RussetError } from '../codec/errors.ts'
import { decodeTextFile } from '../codec/text-file.ts'
import { printable } from '../codec/wording.ts'
import { parseNbt, serializeNbt } from '../nbt/binary.ts'
import type { Tag } from '../nbt/tags.ts'
import { formatJson, isObject, type Json, type JsonObject, parseJson } from './json.ts'

/** An id, `#` and the id of another tag, or either as an object that may say it is not required. */
export type TagEntry = string | { id: string; required?: boolean }

export interface TagFile extends JsonObject {
  values: TagEntry[]
  replace?: boolean
}

/** What a resource of a kind is read and written as. */
export type Value<Kind extends string> = string extends Kind
  ? string | Tag | Json
  : Kind extends 'function'
    ? string
    : Kind extends 'structure'
      ? Tag
      : Kind extends `tags/${string}`
        ? TagFile
        : Json

export function decode(kind: string, bytes: Uint8Array, path: string): Value<string> {
  if (kind === 'structure') return structureIn(bytes, path)
  const text = decodeTextFile(bytes)
  if (kind === 'function') return text
  const json = parseJson(text, path)
  return kind.startsWith('tags/') ? checkedTagFile(json, path) : json
}

export function encode(kind: string, value: Value<string>, path: string): Uint8Array {
  const refuse = (what: string) => new RussetError('bad-value', `expected ${what}`, { place: path })
  if (kind === 'function') {
    if (typeof value !== 'string') throw refuse('the text of a function')
    return Buffer.from(value)
  }
  if (kind === 'structure') {
    if ((value as Tag | undefined)?.type !== 'compound') throw refuse('a compound tag')
    return gzipSync(serializeNbt({ name: '', tag: value as Tag }))
  }
  if (value === undefined) throw refuse('a JSON value')
  const json = value as Json
  return Buffer.from(formatJson(kind.startsWith('tags/') ? checkedTagFile(json, path) : json))
}

export function idOfEntry(entry: TagEntry): string {
  return typeof entry === 'string' ? entry : entry.id
}

function structureIn(bytes: Uint8Array, path: string): Tag {
  try {
    return parseNbt(bytes).tag
  } catch (cause) {
    const reason = `this is not NBT (${messageOf(cause)})`
    throw new RussetError('bad-nbt', reason, { place: printable(path), cause })
  }
}

function checkedTagFile(json: Json, path: string): TagFile {
  const isEntry = (entry: Json) => typeof (isObject(entry) ? entry.id : entry) === 'string'
  if (isObject(json) && Array.isArray(json.values) && json.values.every(isEntry)) return json as TagFile
  throw new RussetError('bad-tag', 'a tag needs a list of ids named "values"', { place: printable(path) })
}
