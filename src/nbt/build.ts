import {
  type ArrayTag,
  badTag,
  type CompoundTag,
  ELEMENT_TYPES,
  type ListTag,
  type Tag,
  type TagOf,
  type TagType,
} from './tags.ts'

type Whole = number | bigint
type Children = Iterable<readonly [string, Tag]> | { readonly [name: string]: Tag | undefined }

/** Makes tags. A value that does not fit its type throws `bad-tag`; a float is rounded to 32 bits. */
export const nbt = {
  byte: (value: Whole | boolean): TagOf<'byte'> => ({
    type: 'byte',
    value: fitted(typeof value === 'boolean' ? Number(value) : value, 'byte'),
  }),
  short: (value: Whole): TagOf<'short'> => ({ type: 'short', value: fitted(value, 'short') }),
  int: (value: Whole): TagOf<'int'> => ({ type: 'int', value: fitted(value, 'int') }),
  long: (value: Whole): TagOf<'long'> => ({ type: 'long', value: fittedLong(value) }),
  float(value: number): TagOf<'float'> {
    const rounded = Math.fround(value)
    if (Number.isFinite(value) && !Number.isFinite(rounded)) throw misfit(value, 'float')
    return { type: 'float', value: rounded }
  },
  double: (value: number): TagOf<'double'> => ({ type: 'double', value }),
  string: (value: string): TagOf<'string'> => ({ type: 'string', value }),
  byteArray: (values: Iterable<Whole> = []): TagOf<'byteArray'> => ({
    type: 'byteArray',
    // Raw bytes are the same bytes, whichever way their top bit is read.
    value:
      values instanceof Int8Array || values instanceof Uint8Array
        ? new Int8Array(values)
        : Int8Array.from(values, (value) => fitted(value, 'byte')),
  }),
  intArray: (values: Iterable<Whole> = []): TagOf<'intArray'> => ({
    type: 'intArray',
    value:
      values instanceof Int32Array
        ? values.slice()
        : Int32Array.from(values, (value) => fitted(value, 'int')),
  }),
  longArray: (values: Iterable<Whole> = []): TagOf<'longArray'> => ({
    type: 'longArray',
    value: values instanceof BigInt64Array ? values.slice() : BigInt64Array.from(values, fittedLong),
  }),
  /** Elements of several types are stored as the game does from 1.21.5: each in a compound, under the empty key. */
  list(elements: Iterable<Tag> = [], typeIfEmpty: TagType | 'end' = 'end'): ListTag {
    const value = [...elements]
    const elementType = value[0]?.type ?? typeIfEmpty
    if (value.every(({ type }) => type === elementType)) return { type: 'list', elementType, value }
    return { type: 'list', elementType: 'compound', value: value.map(wrapped) }
  },
  /** Children that are `undefined` are left out. */
  compound(children: Children = []): CompoundTag {
    const value = new Map<string, Tag>()
    for (const [name, tag] of Symbol.iterator in children ? children : Object.entries(children)) {
      if (tag !== undefined) value.set(name, tag)
    }
    return { type: 'compound', value }
  },
}

/** A deep copy. */
export function cloneTag<T extends Tag>(tag: T): T
export function cloneTag(tag: Tag): Tag {
  switch (tag.type) {
    case 'list':
      return { ...tag, value: tag.value.map((element) => cloneTag(element)) }
    case 'compound':
      return nbt.compound(Array.from(tag.value, ([name, child]) => [name, cloneTag(child)] as const))
    default:
      return { ...tag, value: typeof tag.value === 'object' ? tag.value.slice() : tag.value } as Tag
  }
}

/** A list's elements without the wrappers that a mixed list stores them in. For any other list, its own array. */
export function elementsOf({ elementType, value }: ListTag): Tag[] {
  if (elementType !== 'compound' || value.every((element) => unwrapped(element) === element)) return value
  const elements = value.map(unwrapped)
  const isMixed = elements.some(({ type }) => type !== elements[0]!.type)
  const wrapsAgain = elements.every((element, index) => needsWrapper(element) === (element !== value[index]))
  return isMixed && wrapsAgain ? elements : value
}

/** An array's numbers as tags of their own. */
export function numbersOf(array: ArrayTag): Tag[] {
  const type = ELEMENT_TYPES[array.type]
  return Array.from<Whole, Tag>(array.value, (value) => ({ type, value }) as Tag)
}

/** What a compound in a list stands for, if it is only the wrapper of a mixed list's element. */
export function unwrapped(element: Tag): Tag {
  return (element.type === 'compound' && element.value.size === 1 && element.value.get('')) || element
}

function wrapped(element: Tag): Tag {
  return needsWrapper(element) ? nbt.compound([['', element]]) : element
}

/** A compound that looks like a wrapper gets one too, so that unwrapping gives it back. */
function needsWrapper(element: Tag): boolean {
  return element.type !== 'compound' || unwrapped(element) !== element
}

const LIMITS = { byte: 2 ** 7, short: 2 ** 15, int: 2 ** 31 }

function fitted(value: Whole, type: keyof typeof LIMITS): number {
  const number = typeof value === 'bigint' ? Number(value) : value
  if (!Number.isInteger(number) || number < -LIMITS[type] || number >= LIMITS[type]) throw misfit(value, type)
  return number | 0
}

function fittedLong(value: Whole): bigint {
  // A number beyond 2^53 has lost digits already.
  if (typeof value === 'bigint' ? BigInt.asIntN(64, value) !== value : !Number.isSafeInteger(value)) {
    throw misfit(value, 'long')
  }
  return BigInt(value)
}

export function misfit(value: Whole, type: TagType): Error {
  return badTag(`${value} does not fit the type ${type}`)
}
