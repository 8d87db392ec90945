// JSON that keeps all of a file: each tag is an object with its type and value, under a head with the format.
import { RussetError } from '../codec/errors.ts'
import { nbt, numbersOf } from './build.ts'
import { NBT_COMPRESSIONS } from './compression.ts'
import type { NbtFile } from './file.ts'
import { type FormatOptions, formatDeepJson } from './format.ts'
import { parseDeepJson } from './json.ts'
import type { PathParts } from './path-syntax.ts'
import { asType, atPath, elementsIn } from './plain.ts'
import {
  badTag,
  childOf,
  ELEMENT_TYPES,
  isArrayTag,
  MAX_DEPTH,
  numberIn,
  TAG_TYPES,
  type Tag,
  type TagOf,
  type TagType,
  valueIn,
} from './tags.ts'
import { excerpt } from './text-cursor.ts'

const FORMAT = 'russet-nbt'
const VERSION = 1
/** Each level of tags takes two of JSON, and there are the head and an array's numbers. */
const MAX_JSON_DEPTH = MAX_DEPTH * 2 + 3
const NAN_BITS = { float: /^[7f]f(?!80{5})[89a-f][\da-f]{5}$/, double: /^[7f]ff(?!0{13})[\da-f]{13}$/ }

export function formatLosslessJson(
  file: Pick<NbtFile, 'tag'> & Partial<NbtFile>,
  options: FormatOptions = {},
): string {
  const { tag, name = '', compression = 'gzip', endian = 'big', bedrockVersion } = file
  const json = nbt.compound({
    format: nbt.string(FORMAT),
    version: nbt.int(VERSION),
    name: name === null ? undefined : nbt.string(name),
    compression: nbt.string(compression),
    endian: nbt.string(endian),
    bedrockVersion: bedrockVersion === undefined ? undefined : nbt.int(bedrockVersion),
    tag: describe(tag),
  })
  return formatDeepJson(json, options, MAX_JSON_DEPTH)
}

/** Throws `bad-json` with a line and column, or `bad-tag` with a path. */
export function parseLosslessJson(text: string): NbtFile {
  const file = parseIfLossless(text)
  if (!file) throw new RussetError('bad-json', `it does not have "format": "${FORMAT}"`)
  return file
}

/** Undefined for any other JSON. */
export function parseIfLossless(text: string): NbtFile | undefined {
  const json = parseDeepJson(text, MAX_JSON_DEPTH)
  if (valueIn(json, 'format', 'string') !== FORMAT) return undefined
  if (numberIn(json, 'version') !== VERSION)
    throw new RussetError('bad-json', `its "version" is not ${VERSION}`)
  refuseOtherKeys(json, ['format', 'version', 'name', 'compression', 'endian', 'bedrockVersion', 'tag'])
  const [name, bedrockVersion] = [childOf(json, 'name'), childOf(json, 'bedrockVersion')]
  return {
    name: name ? atPath(['name'], () => asType(name, 'string').value) : null,
    tag: tagOf(required(json, 'tag'), []),
    compression: choiceIn(json, 'compression', NBT_COMPRESSIONS),
    endian: choiceIn(json, 'endian', ['big', 'little'] as const),
    ...(bedrockVersion && {
      bedrockVersion: atPath(['bedrockVersion'], () => asType(bedrockVersion, 'short').value),
    }),
  }
}

function describe(tag: Tag): Tag {
  const nanBits = 'nanBits' in tag && Number.isNaN(tag.value) ? tag.nanBits : undefined
  return nbt.compound({
    type: nbt.string(tag.type),
    elementType: tag.type === 'list' ? nbt.string(tag.elementType) : undefined,
    value: describeValue(tag),
    nanBits: nanBits === undefined ? undefined : nbt.string(nanBits.toString(16)),
  })
}

function describeValue(tag: Tag): Tag {
  if (tag.type === 'list') return nbt.list(tag.value.map(describe))
  if (tag.type === 'compound')
    return nbt.compound(Array.from(tag.value, ([name, child]) => [name, describe(child)] as const))
  if (isArrayTag(tag)) return nbt.list(numbersOf(tag).map(describeValue))
  // Most programs that read JSON would round a long, and drop the sign of a zero.
  if (Object.is(tag.value, -0) && (tag.type === 'float' || tag.type === 'double')) return nbt.string('-0')
  return tag.type === 'long' ? nbt.string(String(tag.value)) : tag
}

function tagOf(json: Tag, path: PathParts): Tag {
  return atPath(path, () => {
    const type = choiceIn(json, 'type', TAG_TYPES.slice(1) as TagType[])
    refuseOtherKeys(json, ['type', 'value', type === 'list' ? 'elementType' : 'nanBits'])
    const value = required(json, 'value')
    if (type === 'list') return listOf(value, choiceIn(json, 'elementType', TAG_TYPES), path)
    if (type === 'compound') {
      const children = [...asType(value, 'compound').value]
      return nbt.compound(children.map(([name, child]) => [name, tagOf(child, [...path, name])] as const))
    }
    const tag = leafOf(value, type)
    const isNan = (tag.type === 'float' || tag.type === 'double') && Number.isNaN(tag.value)
    return isNan ? withNanBits(tag, childOf(json, 'nanBits')) : tag
  })
}

function listOf(json: Tag, elementType: TagType | 'end', path: PathParts): Tag {
  const value = elementsIn(asType(json, 'list'))!.map((element, index) => tagOf(element, [...path, index]))
  const stranger = value.find(({ type }) => type !== elementType)
  if (stranger) throw badTag(`a list of ${elementType} holds a tag of type ${stranger.type}`)
  return { type: 'list', elementType, value }
}

function leafOf(json: Tag, type: TagType): Tag {
  if (type in ELEMENT_TYPES) {
    const elementType = ELEMENT_TYPES[type as keyof typeof ELEMENT_TYPES]
    return asType(
      nbt.list(elementsIn(asType(json, 'list'))!.map((element) => leafOf(element, elementType))),
      type,
    )
  }
  if (json.type === 'string' && type === 'long' && /^-?\d{1,19}$/.test(json.value))
    return nbt.long(BigInt(json.value))
  const isSpecial = json.type === 'string' && /^(NaN|-?Infinity|-0)$/.test(json.value)
  return (type === 'float' || type === 'double') && (isSpecial || json.type !== 'string')
    ? nbt[type](Number(isSpecial ? json.value : asNumber(json)))
    : asType(json, type)
}

/** Another program may have spelt a large double as a whole number, in digits that no double has exactly. */
function asNumber(json: Tag): number | bigint {
  return json.type === 'long' ? json.value : asType(json, 'double').value
}

function withNanBits(tag: TagOf<'float' | 'double'>, bits: Tag | undefined): Tag {
  if (!bits) return tag
  const hex = asType(bits, 'string').value
  if (!NAN_BITS[tag.type].test(hex)) throw badTag(`${excerpt(hex)} is not the bits of a NaN`)
  return { ...tag, nanBits: BigInt(`0x${hex}`) }
}

function required(json: Tag, key: string): Tag {
  const value = childOf(json, key)
  if (!value) throw badTag(`"${key}" is missing`)
  return value
}

function choiceIn<T extends string>(json: Tag, key: string, choices: readonly T[]): T {
  const choice = choices.find((one) => one === valueIn(json, key, 'string'))
  if (!choice) throw badTag(`"${key}" must be one of ${choices.join(', ')}`)
  return choice
}

/** A tag added one level too high would otherwise be dropped without a word. */
function refuseOtherKeys(json: Tag, known: string[]): void {
  const other = [...asType(json, 'compound').value.keys()].find((key) => !known.includes(key))
  if (other !== undefined) throw badTag(`the key ${excerpt(other)} does not belong here`)
}
