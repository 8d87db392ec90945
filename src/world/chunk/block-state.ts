import { RussetError } from '../../codec/errors.ts'
import { printable } from '../../codec/wording.ts'

/** A block with its properties, such as `minecraft:oak_log` with `{ axis: 'y' }`. */
export interface BlockState {
  readonly name: string
  readonly properties: Readonly<Record<string, string>>
  /** Before 1.13 only: the numbers that the block is stored as. */
  readonly id?: number
  readonly data?: number
}

/** `name[property=value,…]`, the same as an object, or the numbers of a block before 1.13. */
export type BlockInput =
  | string
  | { readonly name: string; readonly properties?: Readonly<Record<string, string | number | boolean>> }
  | { readonly id: number; readonly data?: number }

export const NO_PROPERTIES: BlockState['properties'] = Object.freeze({})
export const AIR: BlockState = Object.freeze({ name: 'minecraft:air', properties: NO_PROPERTIES })

const ID = /^([a-z0-9_.-]+:)?[a-z0-9_./-]+$/
const WORD = /^[a-z0-9_]+$/

export function namespaced(id: string): string {
  return id.includes(':') ? id : `minecraft:${id}`
}

/** Whether the game would take this as the id of a block or a biome. */
export function isValidId(id: string): boolean {
  return typeof id === 'string' && ID.test(id)
}

export function isAir(name: string): boolean {
  return name === 'minecraft:air' || name === 'minecraft:cave_air' || name === 'minecraft:void_air'
}

/** Reads `name[property=value,…]`, as commands have it. The namespace and the brackets are optional. */
export function parseBlockState(text: string): BlockState {
  const [, name, list] = /^([^[\]]*)(?:\[([^[\]]*)\])?$/.exec(text.trim()) ?? []
  const pairs = list?.trim() ? list.split(',').map((pair) => pair.split('=').map((part) => part.trim())) : []
  if (name === undefined || pairs.some((pair) => pair.length !== 2)) {
    throw badBlock(text, 'write it as name[property=value,property=value]')
  }
  const properties = Object.fromEntries(pairs)
  if (Object.keys(properties).length < pairs.length) throw badBlock(text, 'a property is given twice')
  return checkedBlockState(name, properties)
}

/** With the properties in alphabetical order, so that equal states give equal text. */
export function formatBlockState({ name, properties }: BlockState): string {
  const keys = Object.keys(properties).sort()
  return keys.length === 0 ? name : `${name}[${keys.map((key) => `${key}=${properties[key]}`).join(',')}]`
}

export function checkedBlockState(name: string, given: Readonly<Record<string, unknown>>): BlockState {
  if (!isValidId(name)) throw badBlock(name, 'a name has only a-z, 0-9 and _./- after an optional namespace')
  const pairs = Object.entries(given).map(([key, value]) => {
    if (value !== undefined && value !== null && WORD.test(key) && WORD.test(String(value))) {
      return [key, String(value)]
    }
    throw badBlock(`${name}[${key}=${value}]`, 'properties and their values have only a-z, 0-9 and _')
  })
  return Object.freeze({ name: namespaced(name), properties: Object.freeze(Object.fromEntries(pairs)) })
}

export function badBlock(text: string, reason: string): RussetError {
  return new RussetError('bad-block', `"${printable(String(text))}" is not a block: ${reason}`)
}
