// A chunk's tags as a tree that JSON can carry, and edits to them.
import { isDeepStrictEqual } from 'node:util'
import { RussetError, UsageError } from '../../codec/errors.ts'
import { formatBytes } from '../../codec/wording.ts'
import { RegionReader } from '../../edit/region-reader.ts'
import { parseNbt } from '../../nbt/binary.ts'
import { parseSnbt } from '../../nbt/snbt.ts'
import { type CompoundTag, childOf, ELEMENT_TYPES, isArrayTag, type Tag } from '../../nbt/tags.ts'
import { decompress } from '../../region/compression.ts'
import { type Position, slotOf } from '../../region/coordinates.ts'
import { STORES, type Store } from '../../world/layout.ts'
import type { TreeEdit, TreeNode } from './requests.ts'

const MAX_SHOWN_BYTES = 8 * 1024 ** 2
const BITS = { byte: 8, short: 16, int: 32, long: 64 }
/** What tells one entity, block entity, item or section in a list from another. */
const IDENTITY = ['UUID', 'UUIDMost', 'UUIDLeast', 'id', 'x', 'y', 'z', 'Y', 'Slot', 'Name', 'pos']

/** Undefined if there is no such chunk. */
export function chunkAsJson(dir: string, chunk: Position): string | undefined {
  const roots = readRoots(dir, chunk)
  if (!roots.region) return undefined
  return JSON.stringify(
    Object.fromEntries(STORES.map((store) => [store, roots[store] ? nodeOf(roots[store]) : null])),
  )
}

/**
 * A server reorders lists, and the third cow may then be another with the same health. So a queued edit is
 * preceded by these, which change nothing but fail unless each element on its path is still the same one.
 */
export function anchorsFor(dir: string, chunk: Position, edits: TreeEdit[]): TreeEdit[] {
  const roots = readRoots(dir, chunk)
  const anchors = new Map<string, TreeEdit>()
  for (const { store, path } of edits) {
    for (const [at, step] of path.entries()) {
      const toElement = path.slice(0, at + 1)
      const element = typeof step === 'number' ? toElement.reduce(childAt, roots[store]) : undefined
      for (const name of IDENTITY.filter((name) => childOf(element, name))) {
        const node = nodeOf(childOf(element, name)!)
        const anchor = { store, path: [...toElement, name], was: node, value: node }
        anchors.set(JSON.stringify([store, anchor.path]), anchor)
      }
    }
  }
  return [...anchors.values()]
}

export function applyEdit(root: CompoundTag | undefined, { store, path, was, value }: TreeEdit): void {
  const place = [store, ...path].join('/')
  const parent = path.slice(0, -1).reduce(childAt, root)
  const step = path.at(-1)!
  const old = childAt(parent, step)
  const changed = () => new RussetError('value-changed', 'this is no longer what it was', { place })
  if (!isDeepStrictEqual(old && inOrder(nodeOf(old)), was ? inOrder(was) : undefined)) throw changed()
  const tag = value === null ? undefined : typeof value === 'string' ? parseSnbt(value) : tagOf(value, place)
  if (parent?.type === 'compound' && typeof step === 'string') {
    if (tag) parent.value.set(step, tag)
    else parent.value.delete(step)
  } else if (parent?.type === 'list' && typeof step === 'number' && step <= parent.value.length) {
    parent.value.splice(step, 1, ...(tag ? [tag] : []))
    Object.assign(parent, listOf(parent.value, place))
  } else throw changed()
}

function readRoots(dir: string, { x, z }: Position): Partial<Record<Store, Tag>> {
  const reader = new RegionReader(dir, { x: x >> 5, z: z >> 5 }, Buffer.allocUnsafe)
  const roots: Partial<Record<Store, Tag>> = {}
  for (const store of STORES) {
    const stored = reader.chunk(store, slotOf(x, z))
    const bytes = stored && decompress(stored)
    if (bytes && bytes.length > MAX_SHOWN_BYTES)
      throw new RussetError(
        'chunk-too-large',
        `it has ${formatBytes(bytes.length)} of tags, too much to show`,
      )
    if (bytes) roots[store] = parseNbt(bytes).tag
  }
  return roots
}

function childAt(parent: Tag | undefined, step: string | number): Tag | undefined {
  if (typeof step === 'string') return childOf(parent, step)
  return parent?.type === 'list' ? parent.value[step] : undefined
}

function nodeOf(tag: Tag): TreeNode {
  if (tag.type === 'compound')
    return { type: tag.type, value: [...tag.value].map(([name, child]) => [name, nodeOf(child)]) }
  if (tag.type === 'list') return { type: tag.type, value: tag.value.map(nodeOf) }
  if (isArrayTag(tag)) return { type: tag.type, value: [...tag.value].map(String) }
  return { type: tag.type, value: Object.is(tag.value, -0) ? '-0' : String(tag.value) }
}

/** The order of a compound's names means nothing to the game, which does not keep it. */
function inOrder(node: TreeNode): TreeNode {
  if (node.type === 'list') return { ...node, value: node.value.map(inOrder) }
  if (node.type !== 'compound') return node
  const entries = node.value.map(([name, child]): [string, TreeNode] => [name, inOrder(child)])
  return { ...node, value: entries.sort(([a], [b]) => (a < b ? -1 : 1)) }
}

function tagOf({ type, value }: TreeNode, place: string): Tag {
  switch (type) {
    case 'compound':
      return { type, value: new Map(value.map(([name, child]) => [name, tagOf(child, place)])) }
    case 'list':
      return listOf(
        value.map((child) => tagOf(child, place)),
        place,
      )
    case 'string':
      return { type, value }
    case 'float':
    case 'double':
      return { type, value: fraction(value, type, place) }
    case 'long':
      return { type, value: whole(value, type, place) }
    case 'byte':
    case 'short':
    case 'int':
      return { type, value: Number(whole(value, type, place)) }
    default: {
      const elements = value.map((text) => whole(text, ELEMENT_TYPES[type], place))
      if (type === 'longArray') return { type, value: BigInt64Array.from(elements) }
      if (type === 'intArray') return { type, value: Int32Array.from(elements, Number) }
      return { type, value: Int8Array.from(elements, Number) }
    }
  }
}

function listOf(value: Tag[], place: string): Tag {
  const elementType = value[0]?.type ?? 'end'
  if (value.every(({ type }) => type === elementType)) return { type: 'list', elementType, value }
  throw new UsageError('bad-tag', 'the elements of a list must all have one type', { place })
}

function whole(text: string, type: keyof typeof BITS, place: string): bigint {
  const number = /^\s*[+-]?\d{1,19}\s*$/.test(text) ? BigInt(text) : undefined
  if (number !== undefined && BigInt.asIntN(BITS[type], number) === number) return number
  throw badNumber(text, type, place)
}

function fraction(text: string, type: 'float' | 'double', place: string): number {
  const number = type === 'float' ? Math.fround(Number(text)) : Number(text)
  if (text.trim() !== '' && (Number.isFinite(number) || text === String(number))) return number
  throw badNumber(text, type, place)
}

function badNumber(text: string, type: string, place: string): UsageError {
  return new UsageError('bad-tag', `${JSON.stringify(text.slice(0, 40))} does not fit the type ${type}`, {
    place,
  })
}
