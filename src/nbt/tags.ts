import { RussetError } from '../codec/errors.ts'

/** Tag types by their id in the binary format. `end` is only ever the element type of an empty list. */
export const TAG_TYPES = [
  'end',
  'byte',
  'short',
  'int',
  'long',
  'float',
  'double',
  'byteArray',
  'string',
  'list',
  'compound',
  'intArray',
  'longArray',
] as const

export const TAG_ID = Object.fromEntries(TAG_TYPES.map((type, id) => [type, id])) as Record<
  TagType | 'end',
  number
>

/** The deepest nesting that the game reads. */
export const MAX_DEPTH = 512
export const TOO_DEEP = `tags are nested more than ${MAX_DEPTH} deep`

export const JAVA_NAN_BITS = { float: 0x7fc0_0000n, double: 0x7ff8_0000_0000_0000n }

export type TagType = Tag['type']
export type TagOf<T extends TagType> = Extract<Tag, { type: T }>
type TagValues = { [T in Tag as T['type']]: T['value'] }

export type Tag =
  | { type: 'byte'; value: number }
  | { type: 'short'; value: number }
  | { type: 'int'; value: number }
  | { type: 'long'; value: bigint }
  // `nanBits` is there only for a NaN other than Java's, so that it is written as it was read.
  | { type: 'float'; value: number; nanBits?: bigint }
  | { type: 'double'; value: number; nanBits?: bigint }
  | { type: 'byteArray'; value: Int8Array }
  | { type: 'string'; value: string }
  | ListTag
  | CompoundTag
  | { type: 'intArray'; value: Int32Array }
  | { type: 'longArray'; value: BigInt64Array }

export const ELEMENT_TYPES = { byteArray: 'byte', intArray: 'int', longArray: 'long' } as const
export type ArrayTag = TagOf<keyof typeof ELEMENT_TYPES>
export type NumberTag = TagOf<'byte' | 'short' | 'int' | 'long' | 'float' | 'double'>

export interface ListTag {
  type: 'list'
  /** Kept for an empty list too, so that it is written as it was read. */
  elementType: TagType | 'end'
  value: Tag[]
}

export interface CompoundTag {
  type: 'compound'
  /** A Map keeps every order and every key, `__proto__` and numerals included. */
  value: Map<string, Tag>
}

/** The tag under `name`, if `parent` is a compound that has one. */
export function childOf(parent: Tag | undefined, name: string): Tag | undefined {
  return parent?.type === 'compound' ? parent.value.get(name) : undefined
}

/** The value under `name`, if it is there and of this type. A missing tag never becomes a default. */
export function valueIn<T extends TagType>(
  parent: Tag | undefined,
  name: string,
  type: T,
): TagValues[T] | undefined {
  const child = childOf(parent, name)
  return child?.type === type ? (child.value as TagValues[T]) : undefined
}

/** The value under `name`, if it is a number of any width. Longs beyond 2^53 are rounded. */
export function numberIn(parent: Tag | undefined, name: string): number | undefined {
  const value = childOf(parent, name)?.value
  return typeof value === 'number' || typeof value === 'bigint' ? Number(value) : undefined
}

export function isArrayTag(tag: Tag): tag is ArrayTag {
  return tag.type in ELEMENT_TYPES
}

export function isNumberTag(tag: Tag): tag is NumberTag {
  return typeof tag.value === 'number' || typeof tag.value === 'bigint'
}

export function badTag(reason: string, place?: string): RussetError {
  return new RussetError('bad-tag', reason, { place })
}
