// Between tags and the values of JavaScript.
import { codeOf, type RussetError } from '../codec/errors.ts'
import { cloneTag, elementsOf, misfit, nbt, numbersOf } from './build.ts'
import { formatPath, type PathParts } from './path-syntax.ts'
import {
  badTag,
  ELEMENT_TYPES,
  isArrayTag,
  isNumberTag,
  type ListTag,
  MAX_DEPTH,
  type NumberTag,
  type Tag,
  type TagOf,
  type TagType,
  TOO_DEEP,
} from './tags.ts'

export type PlainValue =
  | boolean
  | number
  | bigint
  | string
  | Int8Array
  | Uint8Array
  | Int32Array
  | BigInt64Array
  | readonly PlainValue[]
  | { readonly [name: string]: PlainValue | undefined }

/** A copy without the types: a long is a bigint, an array a typed array, and a compound an object. */
export function toPlain(tag: Tag): PlainValue {
  if (tag.type === 'list') return elementsOf(tag).map(toPlain)
  if (tag.type !== 'compound') return cloneTag(tag).value
  return Object.fromEntries(Array.from(tag.value, ([name, child]) => [name, toPlain(child)]))
}

/** The tag for a value. It has the types of `like` wherever that has any, and throws `bad-tag` if it cannot. */
export function fromPlain(value: PlainValue, like?: Tag): Tag {
  return withTypesOf(guessTag(value, []), like)
}

export function withTypesOf(tag: Tag, like: Tag | undefined, path: PathParts = []): Tag {
  if (like === undefined) return tag
  if (tag.type === 'compound' && like.type === 'compound') {
    const typed = ([name, child]: [string, Tag]) =>
      [name, withTypesOf(child, like.value.get(name), [...path, name])] as const
    return nbt.compound(Array.from(tag.value, typed))
  }
  const elements = like.type === 'list' && elementsIn(tag)
  return elements ? listLike(elements, like, path) : atPath(path, () => asType(tag, like.type))
}

/** The same value as a tag of another type, if it fits. */
export function asType<T extends TagType>(tag: Tag, type: T): TagOf<T>
export function asType(tag: Tag, type: TagType): Tag {
  if (tag.type === type) return tag
  if (type === 'byteArray' || type === 'intArray' || type === 'longArray') {
    const numbers = elementsIn(tag)?.map(
      (element) => (asType(element, ELEMENT_TYPES[type]) as NumberTag).value,
    )
    if (numbers) return nbt[type](numbers)
  } else if (isNumberTag(tag) && type !== 'string' && type !== 'list' && type !== 'compound') {
    if (type !== 'float' && type !== 'double') return nbt[type](tag.value)
    const fraction = nbt[type](Number(tag.value))
    const isWhole = tag.type !== 'float' && tag.type !== 'double'
    if (isWhole && BigInt(fraction.value) !== BigInt(tag.value)) throw misfit(tag.value, type)
    return fraction
  }
  throw badTag(`expected the type ${type}, but found ${tag.type}`)
}

/** An int, or a long if it has to be. */
export function wholeTag(value: number | bigint): Tag {
  return value >= -(2 ** 31) && value < 2 ** 31 ? nbt.int(value) : nbt.long(value)
}

/** Numbers with no stated types all take the widest, so that `[1, 2.5]` is a list of doubles. */
export function guessList(elements: Tag[]): ListTag {
  if (!elements.every(isNumberTag)) return nbt.list(elements)
  const widest = (['double', 'long', 'int'] as const).find((type) =>
    elements.some((tag) => tag.type === type),
  )
  const wouldRound =
    widest === 'double' &&
    elements.some(({ type, value }) => type === 'long' && !Number.isSafeInteger(Number(value)))
  return nbt.list(widest && !wouldRound ? elements.map((element) => asType(element, widest)) : elements)
}

/** Names the path in a `bad-tag` that has no place yet. */
export function atPath<T>(path: PathParts, make: () => T): T {
  try {
    return make()
  } catch (error) {
    const { reason, place } = error as RussetError
    throw codeOf(error) === 'bad-tag' && !place && path.length > 0 ? badTag(reason, formatPath(path)) : error
  }
}

/** The elements of a list or an array. */
export function elementsIn(tag: Tag): Tag[] | undefined {
  return tag.type === 'list' ? elementsOf(tag) : isArrayTag(tag) ? numbersOf(tag) : undefined
}

function listLike(elements: Tag[], like: ListTag, path: PathParts): ListTag {
  const models = elementsOf(like)
  const isMixed = models !== like.value
  const typed = elements.map((element, index) => {
    const model = models[index] ?? (isMixed ? undefined : models[0])
    if (model || isMixed || like.elementType === 'end') return withTypesOf(element, model, [...path, index])
    return atPath([...path, index], () => asType(element, like.elementType as TagType))
  })
  return nbt.list(typed, like.elementType)
}

function guessTag(value: unknown, path: PathParts): Tag {
  if (typeof value === 'boolean') return nbt.byte(value)
  if (typeof value === 'string') return nbt.string(value)
  if (typeof value === 'bigint') return atPath(path, () => nbt.long(value))
  if (typeof value === 'number') {
    return Number.isSafeInteger(value) && !Object.is(value, -0) ? wholeTag(value) : nbt.double(value)
  }
  if (value instanceof Int8Array || value instanceof Uint8Array) return nbt.byteArray(value)
  if (value instanceof Int32Array) return nbt.intArray(value)
  if (value instanceof BigInt64Array) return nbt.longArray(value)
  if (path.length >= MAX_DEPTH) throw badTag(TOO_DEEP)
  if (Array.isArray(value)) {
    return atPath(path, () =>
      guessList(Array.from(value, (element, index) => guessTag(element, [...path, index]))),
    )
  }
  const kind = Object.prototype.toString.call(value).slice('[object '.length, -1)
  if (kind !== 'Object') throw badTag(`${kind} has no tag type`, formatPath(path) || undefined)
  const entries = Object.entries(value as object).filter(([, child]) => child !== undefined)
  return nbt.compound(entries.map(([name, child]) => [name, guessTag(child, [...path, name])] as const))
}
