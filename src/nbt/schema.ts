import { codeOf, type RussetError } from '../codec/errors.ts'
import { cloneTag, elementsOf, nbt } from './build.ts'
import { formatPath, type PathParts } from './path-syntax.ts'
import { asType, fromPlain, type PlainValue } from './plain.ts'
import { badTag, childOf, type Tag, type TagOf, type TagType } from './tags.ts'

/** Which tags a plain value of type `T` stands for. Both ways throw `bad-tag`, with a path as the place. */
export interface Schema<T> {
  /** Keys that the schema does not know are kept: those an object was read with, or else those of `base`. */
  toTag(value: T, base?: Tag): Tag
  /** A tag of another type is refused, and a missing one never becomes a default. */
  fromTag(tag: Tag): T
}

/** The plain values of a schema: `SchemaValue<typeof Item>`. */
export type SchemaValue<S> = S extends Schema<infer T> ? T : never

/** What `schema.optional` gives. */
export interface OptionalField<T> {
  optional: Schema<T>
}

type Fields = Record<string, Schema<unknown> | OptionalField<unknown>>
type FieldValues<F extends Fields> = {
  [K in keyof F as F[K] extends OptionalField<unknown> ? never : K]: SchemaValue<F[K]>
} & {
  [K in keyof F as F[K] extends OptionalField<unknown> ? K : never]?: F[K] extends OptionalField<infer T>
    ? T | undefined
    : never
}

/** The pieces that schemas are made of. */
export const schema = {
  byte: leaf('byte'),
  short: leaf('short'),
  int: leaf('int'),
  long: leaf('long'),
  float: leaf('float'),
  double: leaf('double'),
  string: leaf('string'),
  byteArray: leaf('byteArray'),
  intArray: leaf('intArray'),
  longArray: leaf('longArray'),
  /** A byte, where any but zero is true. */
  boolean: {
    toTag: (value) => nbt.byte(ofKind(value, typeof value === 'boolean', 'a boolean')),
    fromTag: (tag) => exactly(tag, 'byte').value !== 0,
  } as Schema<boolean>,
  /** Any tag, as a tag. */
  tag: { toTag: (tag) => cloneTag(tag), fromTag: (tag) => cloneTag(tag) } as Schema<Tag>,
  /** For a field of a compound that may be missing. */
  optional: <T>(optional: Schema<T>): OptionalField<T> => ({ optional }),

  list: <T>(element: Schema<T>): Schema<T[]> => ({
    toTag(values, base) {
      const make = (value: T, index: number) => within(index, () => element.toTag(value))
      const elements = Array.from(ofKind(values, Array.isArray(values), 'an array'), make)
      return nbt.list(elements, base?.type === 'list' ? base.elementType : 'end')
    },
    fromTag: (tag) =>
      elementsOf(exactly(tag, 'list')).map((child, index) => within(index, () => element.fromTag(child))),
  }),

  /** A compound with any keys. */
  record: <T>(child: Schema<T>): Schema<Record<string, T>> => ({
    toTag: (values, base) =>
      nbt.compound(
        Object.entries(asObject(values)).map(
          ([key, value]) => [key, within(key, () => child.toTag(value as T, childOf(base, key)))] as const,
        ),
      ),
    fromTag: (tag) =>
      Object.fromEntries(
        Array.from(exactly(tag, 'compound').value, ([key, value]) => [
          key,
          within(key, () => child.fromTag(value)),
        ]),
      ),
  }),

  compound: <F extends Fields>(fields: F): Schema<FieldValues<F>> => ({
    toTag: (values, base) => compoundOf(fields, asObject(values), sources.get(values) ?? base),
    fromTag: (tag) => valuesOf(fields, exactly(tag, 'compound')) as FieldValues<F>,
  }),
}

/** The tag that each object was read from. Its unknown keys follow it by this, however a list is reordered. */
const sources = new WeakMap<object, Tag>()

function leaf<T extends TagType>(type: T): Schema<TagOf<T>['value']> {
  return {
    // A whole number that is meant as a float may be rounded like any other.
    toTag: (value) =>
      asType(
        typeof value === 'number' && type === 'float' ? nbt.double(value) : fromPlain(value as PlainValue),
        type,
      ),
    fromTag: (tag) => cloneTag<Tag>(exactly(tag, type)).value as TagOf<T>['value'],
  }
}

function compoundOf(fields: Fields, values: Record<string, unknown>, base: Tag | undefined): Tag {
  const tag = base?.type === 'compound' ? cloneTag(base) : nbt.compound()
  const stranger = Object.keys(values).find((key) => !Object.hasOwn(fields, key))
  if (stranger !== undefined) within(stranger, () => fail('the schema has no such field'))
  for (const [key, field] of Object.entries(fields)) {
    const value = Object.hasOwn(values, key) ? values[key] : undefined
    within(key, () => {
      if (value !== undefined) tag.value.set(key, schemaOf(field).toTag(value, childOf(base, key)))
      else if ('optional' in field) tag.value.delete(key)
      else fail('it is missing')
    })
  }
  return tag
}

function valuesOf(fields: Fields, tag: Tag): object {
  const entries = Object.entries(fields).flatMap(([key, field]) => {
    const child = childOf(tag, key)
    if (!child && 'optional' in field) return []
    return [[key, within(key, () => (child ? schemaOf(field).fromTag(child) : fail('it is missing')))]]
  })
  const values = Object.fromEntries(entries)
  sources.set(values, tag)
  return values
}

function schemaOf(field: Fields[string]): Schema<unknown> {
  return 'optional' in field ? field.optional : field
}

function exactly<T extends TagType>(tag: Tag, type: T): TagOf<T> {
  return tag.type === type ? (tag as TagOf<T>) : fail(`expected the type ${type}, but found ${tag.type}`)
}

function asObject(value: unknown): Record<string, unknown> {
  const isObject = Object.prototype.toString.call(value) === '[object Object]'
  return ofKind(value as Record<string, unknown>, isObject, 'an object')
}

function ofKind<T>(value: T, isRight: boolean, kind: string): T {
  return isRight ? value : fail(`expected ${kind}`)
}

function fail(reason: string): never {
  throw badTag(reason)
}

/** Puts one more step before the path of a `bad-tag`. */
function within<T>(part: PathParts[number], make: () => T): T {
  try {
    return make()
  } catch (error) {
    if (codeOf(error) !== 'bad-tag') throw error
    const { reason, place = '' } = error as RussetError
    throw badTag(reason, formatPath([part]) + (/^(\[|$)/.test(place) ? '' : '.') + place)
  }
}
