// Copies of entities need UUIDs of their own, and what refers to an entity must follow it to its copy.
import { createHash } from 'node:crypto'
import { type CompoundTag, childOf, type Tag, valueIn } from '../../nbt/tags.ts'
import { compoundsIn } from '../../world/chunk/format.ts'

/** A UUID is four ints. */
type Uuid = number[]

/** Tags by these names hold UUIDs. Under any other, four ints pass for one only if they look random. */
const UUID_NAME = /uuid|owner|target|thrower|angry|hurt|source|trusted|cause|creaking|current_mobs|^[ML]$/i
const UUID_TEXT = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/

/** The UUIDs of these entities, their riders and before 1.9 their mounts, one after the other. */
export function uuidsOf(entities: Tag[]): number[] {
  return entities.flatMap((entity) => {
    const own = intsOf(childOf(entity, 'UUID')) ?? halvesIn(entity, 'UUIDMost', 'UUIDLeast') ?? []
    const mount = childOf(entity, 'Riding')
    return [...own, ...uuidsOf(mount ? [mount] : compoundsIn(entity, 'Passengers'))]
  })
}

/** Replaces the UUIDs of copied entities wherever they stand. Players are in no chunk, so theirs stay. */
export class UuidRenewal {
  readonly #copied = new Set<string>()
  readonly #salt: string

  /** With the same salt, every thread comes to the same new UUIDs. */
  constructor(copied: Int32Array[], salt: string) {
    this.#salt = salt
    for (const ints of copied) {
      for (let at = 0; at < ints.length; at += 4) this.#copied.add(ints.subarray(at, at + 4).join())
    }
  }

  renewIn(tag: Tag, name = ''): void {
    if (tag.type === 'compound') {
      this.#renewChildren(tag)
      return
    }
    const renewed = this.#renewed(intsOf(tag), name)
    if (renewed) write(tag, renewed)
    else if (tag.type === 'list') for (const element of tag.value) this.renewIn(element, name)
  }

  #renewChildren(tag: CompoundTag): void {
    for (const [name, child] of tag.value) {
      if (child.type !== 'long') {
        this.renewIn(child, name)
        continue
      }
      const otherName = name === 'M' ? 'L' : name.replace(/Most$/, 'Least')
      const other = childOf(tag, otherName)
      if (otherName === name || other?.type !== 'long') continue
      const renewed = this.#renewed(halvesIn(tag, name, otherName), name)
      if (!renewed) continue
      child.value = bytesOf(renewed).readBigInt64BE(0)
      other.value = bytesOf(renewed).readBigInt64BE(8)
    }
  }

  #renewed(uuid: Uuid | undefined, name: string): Uuid | undefined {
    if (!uuid || !this.#copied.has(uuid.join())) return undefined
    const looksRandom = (uuid[1]! & 0xf000) === 0x4000 && uuid[2]! >>> 30 === 2
    if (!looksRandom && !UUID_NAME.test(name)) return undefined
    const [a, b, c, d] = uuidIn(createHash('sha256').update(`${this.#salt} ${uuid}`).digest())
    return [a!, (b! & ~0xf000) | 0x4000, (c! & 0x3fff_ffff) | (1 << 31), d!]
  }
}

function intsOf(tag: Tag | undefined): Uuid | undefined {
  if (tag?.type === 'intArray' && tag.value.length === 4) return [...tag.value]
  if (tag?.type === 'list' && tag.elementType === 'int' && tag.value.length === 4) {
    return tag.value.map(({ value }) => value as number)
  }
  if (tag?.type !== 'string' || tag.value.length !== 36 || !UUID_TEXT.test(tag.value)) return undefined
  return uuidIn(Buffer.from(tag.value.replaceAll('-', ''), 'hex'))
}

function write(tag: Tag, uuid: Uuid): void {
  if (tag.type === 'intArray') tag.value.set(uuid)
  else if (tag.type === 'list') tag.value = uuid.map((value) => ({ type: 'int', value }))
  else
    tag.value = bytesOf(uuid)
      .toString('hex')
      .replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-')
}

/** Before 1.16 a UUID is two longs. */
function halvesIn(tag: Tag, most: string, least: string): Uuid | undefined {
  const halves = [valueIn(tag, most, 'long'), valueIn(tag, least, 'long')]
  if (!halves.every((half) => half !== undefined)) return undefined
  return halves.flatMap((half) => [Number(half >> 32n), Number(BigInt.asIntN(32, half))])
}

function uuidIn(bytes: Buffer): Uuid {
  return [0, 4, 8, 12].map((at) => bytes.readInt32BE(at))
}

function bytesOf(uuid: Uuid): Buffer {
  const bytes = Buffer.alloc(16)
  for (const [at, int] of uuid.entries()) bytes.writeInt32BE(int, at * 4)
  return bytes
}
