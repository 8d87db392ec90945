import { ByteReader, int32At } from '../codec/byte-reader.ts'
import { ByteWriter } from '../codec/byte-writer.ts'
import type { LazyBytes } from '../codec/lazy-bytes.ts'
import { badNbt, checkDepth, Decoder, unknownType } from './decoder.ts'
import { readString, writeString } from './modified-utf8.ts'
import { type CompoundTag, type ListTag, TAG_ID, type Tag } from './tags.ts'

/**
 * The tags wanted from a compound: `true` for a whole tag, or what is wanted from inside it, which in a list
 * applies to each element. The key `*` stands for every name that is not listed.
 */
export interface Wanted {
  readonly [name: string]: true | Wanted
}

interface Choice {
  name: string
  encodedName: Buffer
  inner: Choices | undefined
}

interface Choices {
  named: Choice[]
  others: Choice | undefined
}

const { list: LIST, compound: COMPOUND, string: STRING } = TAG_ID
/** By tag id: the size of a number, and of an array's element. */
const NUMBER_BYTES = Uint8Array.of(0, 1, 2, 4, 8, 4, 8, 0, 0, 0, 0, 0, 0)
const ELEMENT_BYTES = Uint8Array.of(0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 4, 8)
/** Asking for a little more than is needed saves a call for nearly every field. */
const READ_AHEAD_BYTES = 32

/** Reads chosen tags and walks over the rest without decoding it. One scanner serves many documents. */
export class NbtScanner {
  readonly #choices: Choices
  #source!: LazyBytes
  #reader = new ByteReader(new Uint8Array(0))
  #decoder = new Decoder(this.#reader)
  #bytes = this.#reader.bytes
  #available = 0
  #at = 0
  #root!: CompoundTag
  #isEnough: ((found: CompoundTag) => boolean) | undefined
  #hasStopped = false

  constructor(wanted: Wanted) {
    this.#choices = compile(wanted)
  }

  /**
   * The root compound with only the wanted tags. `isEnough` is asked after each wanted tag of the root, and of
   * a compound directly in it, and ends the scan there; the rest of the source is then never produced.
   */
  scan(source: LazyBytes, isEnough?: (found: CompoundTag) => boolean): CompoundTag {
    this.#source = source
    this.#available = 0
    this.#at = 0
    this.#isEnough = isEnough
    this.#hasStopped = false
    this.#root = { type: 'compound', value: new Map() }
    if (this.#u8() !== COMPOUND) throw badNbt('the root is not a compound', 0)
    this.#skipString()
    this.#scanCompound(this.#root, this.#choices, 0)
    return this.#root
  }

  #scanCompound(found: CompoundTag, choices: Choices, depth: number): CompoundTag {
    while (!this.#hasStopped) {
      const id = this.#u8()
      if (id === 0) break
      const nameAt = this.#at
      this.#skipString()
      const choice = this.#choose(choices, nameAt)
      if (choice === undefined) {
        this.#skipPayload(id, depth + 1)
        continue
      }
      const name = choice === choices.others ? readString(this.#readerAt(nameAt)) : choice.name
      if (choice.inner !== undefined && id === COMPOUND) {
        // Attached before it is filled, so that `isEnough` sees inside.
        const inner: CompoundTag = { type: 'compound', value: new Map() }
        found.value.set(name, inner)
        this.#scanCompound(inner, choice.inner, depth + 1)
      } else found.value.set(name, this.#readValue(id, choice.inner, depth + 1))
      if (depth <= 1 && this.#isEnough?.(this.#root)) this.#hasStopped = true
    }
    return found
  }

  #readValue(id: number, inner: Choices | undefined, depth: number): Tag {
    const start = this.#at
    if (inner !== undefined && id === LIST && this.#u8() === COMPOUND) return this.#scanList(inner, depth)
    this.#at = start
    this.#skipPayload(id, depth)
    this.#readerAt(start)
    this.#decoder.at = start
    this.#decoder.tags = 0
    return this.#decoder.payload(id, depth)
  }

  #scanList(choices: Choices, depth: number): ListTag {
    const value: Tag[] = []
    for (let left = this.#length(); left > 0; left--) {
      value.push(this.#scanCompound({ type: 'compound', value: new Map() }, choices, depth + 1))
    }
    return { type: 'list', elementType: 'compound', value }
  }

  #choose({ named, others }: Choices, nameAt: number): Choice | undefined {
    const bytes = this.#bytes
    const length = this.#at - nameAt
    for (const choice of named) {
      const { encodedName } = choice
      if (encodedName.length !== length) continue
      let same = 2
      while (same < length && encodedName[same] === bytes[nameAt + same]) same++
      if (same === length) return choice
    }
    return others
  }

  #skipPayload(id: number, depth: number): void {
    if (id === 0 || id >= NUMBER_BYTES.length) throw unknownType(id, this.#at)
    if (id === STRING) this.#skipString()
    else if (id === COMPOUND) this.#skipCompound(depth)
    else if (id === LIST) this.#skipList(depth)
    else this.#advance(NUMBER_BYTES[id] || ELEMENT_BYTES[id]! * this.#length())
  }

  #skipCompound(depth: number): void {
    checkDepth(depth, this.#at)
    for (let id = this.#u8(); id !== 0; id = this.#u8()) {
      this.#skipString()
      this.#skipPayload(id, depth + 1)
    }
  }

  #skipList(depth: number): void {
    checkDepth(depth, this.#at)
    const id = this.#u8()
    const length = this.#length()
    if (NUMBER_BYTES[id]) this.#advance(NUMBER_BYTES[id] * length)
    else for (let left = length; left > 0; left--) this.#skipPayload(id, depth + 1)
  }

  #skipString(): void {
    const at = this.#advance(2)
    this.#advance((this.#bytes[at]! << 8) | this.#bytes[at + 1]!)
  }

  #length(): number {
    const at = this.#advance(4)
    const length = int32At(this.#bytes, at)
    if (length < 0) throw badNbt(`a length of ${length} is negative`, at)
    return length
  }

  #u8(): number {
    const at = this.#advance(1)
    return this.#bytes[at]!
  }

  #advance(count: number): number {
    const start = this.#at
    if (start + count > this.#available) this.#fill(start + count)
    this.#at = start + count
    return start
  }

  #fill(length: number): void {
    this.#source.fill(length + READ_AHEAD_BYTES)
    this.#bytes = this.#source.output
    this.#available = this.#source.length
    if (this.#available < length) throw badNbt('the data ends inside a tag', this.#at)
  }

  #readerAt(offset: number): ByteReader {
    if (this.#reader.bytes !== this.#bytes) {
      this.#reader = new ByteReader(this.#bytes)
      // One for all the tags of a document, since making it takes longer than reading a name.
      this.#decoder = new Decoder(this.#reader)
    }
    this.#reader.offset = offset
    return this.#reader
  }
}

function compile(wanted: Wanted): Choices {
  const all = Object.entries(wanted).map(([name, inner]): Choice => {
    const writer = new ByteWriter()
    writeString(writer, name)
    return { name, encodedName: writer.finish(), inner: inner === true ? undefined : compile(inner) }
  })
  return { named: all.filter(({ name }) => name !== '*'), others: all.find(({ name }) => name === '*') }
}
