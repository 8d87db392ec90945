// Puts a query to the chunks of one region, reading no more of each than the answer takes.
import { codeOf, messageOf, RussetError } from '../../codec/errors.ts'
import { type LazyBytes, readyBytes } from '../../codec/lazy-bytes.ts'
import { NbtScanner, type Wanted } from '../../nbt/scan.ts'
import type { CompoundTag } from '../../nbt/tags.ts'
import { type Compressed, decompress, decompressLazily } from '../../region/compression.ts'
import type { RegionReader } from '../region-reader.ts'
import { hasSlot } from '../selection.ts'
import { FACTS, type Value } from './facts.ts'
import { type ChunkTest, compare, evaluate, type RegionQuery, type RegionTest, testsOf } from './query.ts'
import { askScript, loadScript, type Script } from './script.ts'

export interface Matches {
  slots: number[]
  /** The chunks for which the query is neither true nor false. */
  unknown: { slot: number; reason: string; code?: string | undefined }[]
}

type FactTest = Exclude<ChunkTest, { kind: 'script' }>

export function matchRegion(query: RegionQuery, reader: RegionReader): Matches {
  const matcher = new Matcher(query, reader)
  const matches: Matches = { slots: [], unknown: [] }
  for (const slot of reader.header().slots()) {
    const answer = matcher.match(slot)
    if (answer) matches.slots.push(slot)
    else if (answer === undefined) matches.unknown.push({ slot, ...matcher.doubt() })
  }
  return matches
}

class Matcher {
  readonly #query: RegionQuery
  readonly #reader: RegionReader
  readonly #factTests: FactTest[]
  readonly #scripts: Map<RegionTest, Script>
  readonly #scannedFacts: FactTest['fact'][]
  readonly #scanner: NbtScanner
  readonly #isDeep: boolean
  #slot = 0
  /** What the terrain has shown so far. */
  readonly #values = new Map<FactTest['fact'], Value>()
  readonly #answers = new Map<RegionTest, boolean | undefined>()
  #error: { reason: string; code: string | undefined } | undefined

  constructor(query: RegionQuery, reader: RegionReader) {
    const tests = testsOf<RegionTest>(query)
    this.#query = query
    this.#reader = reader
    this.#factTests = tests.filter((test) => 'fact' in test)
    this.#scripts = new Map(
      tests.flatMap((test) => (test.kind === 'script' ? [[test, loadScript(test.path)]] : [])),
    )
    this.#scannedFacts = [...new Set(this.#factTests.map(({ fact }) => fact))].filter(
      (fact) => FACTS[fact].wanted,
    )
    this.#isDeep = this.#scannedFacts.every((fact) => FACTS[fact].isDeep)
    this.#scanner = new NbtScanner(this.#scannedFacts.map((fact) => FACTS[fact].wanted!).reduce(merged, {}))
  }

  /** From the cheapest to the dearest: the header, the terrain tag by tag, other files, scripts. */
  match(slot: number): boolean | undefined {
    this.#slot = slot
    this.#values.clear()
    this.#answers.clear()
    this.#error = undefined
    return (
      this.#evaluate((test) => 'fact' in test && !FACTS[test.fact].wanted) ??
      this.#scanTerrain() ??
      this.#evaluate((test) => 'fact' in test) ??
      this.#evaluate(() => true)
    )
  }

  /** Why the last chunk had no answer. */
  doubt(): Omit<Matches['unknown'][number], 'slot'> {
    const missing = this.#factTests.find((test) => this.#answers.get(test) === undefined)
    return this.#error ?? { reason: missing ? `it has no ${missing.fact}` : 'the script gave no answer' }
  }

  #scanTerrain(): boolean | undefined {
    if (this.#scannedFacts.length === 0) return undefined
    let answer: boolean | undefined
    let isEnough = false
    const learn = (root: CompoundTag, isWhole = false) => {
      const known = this.#values.size
      for (const fact of this.#scannedFacts) {
        const value = this.#values.get(fact) ?? FACTS[fact].inTerrain!(root, isWhole)
        if (value !== undefined) this.#values.set(fact, value)
      }
      if (this.#values.size === known) return false
      // Other files must wait: they would be inflated with the decoder that is in use.
      answer = this.#evaluate(
        (test) => 'fact' in test && this.#values.has(test.fact) && !FACTS[test.fact].inFiles,
      )
      isEnough = answer !== undefined || this.#values.size === this.#scannedFacts.length
      return isEnough
    }
    this.#attempt(() => {
      const chunk = this.#reader.chunk('region', this.#slot)!
      const root = this.#scanner.scan(this.#isDeep ? inflatedAtOnce(chunk) : decompressLazily(chunk), learn)
      if (!isEnough) learn(root, true)
    })
    return answer
  }

  #evaluate(isDue: (test: ChunkTest) => boolean): boolean | undefined {
    return evaluate<RegionTest>(this.#query, (test) => {
      if (test.kind === 'slots') return hasSlot(test.slots, this.#slot)
      if (!this.#answers.has(test) && isDue(test))
        this.#answers.set(
          test,
          this.#attempt(() => this.#answer(test)),
        )
      return this.#answers.get(test)
    })
  }

  #answer(test: ChunkTest): boolean | undefined {
    if (test.kind === 'script') return askScript(this.#scripts.get(test)!, this.#reader, this.#slot)
    const { wanted, inFiles } = FACTS[test.fact]
    const own = this.#values.get(test.fact)
    if (wanted && own === undefined) return undefined
    const value = inFiles ? inFiles(this.#reader, this.#slot, own!) : own
    if (value === undefined) return undefined
    if (test.kind === 'number') return compare(value as number, test.comparator, test.value)
    const found = value as string[]
    const isFound = (name: string) => found.includes(name)
    if (test.comparator === 'intersects') return test.names.some(isFound)
    return (
      test.names.every(isFound) &&
      (test.comparator === 'contains' || found.every((name) => test.names.includes(name)))
    )
  }

  /** What is wrong with one chunk makes its answer unknown. A file that cannot be read fails the region. */
  #attempt<T>(work: () => T): T | undefined {
    try {
      return work()
    } catch (error) {
      if (!(error instanceof RussetError) && /^E[A-Z]+$/.test(codeOf(error) ?? '')) throw error
      this.#error ??= { reason: messageOf(error), code: codeOf(error) }
      return undefined
    }
  }
}

/** The native decoder is quicker for a whole chunk, but gives nothing of one that is damaged after the answer. */
export function inflatedAtOnce(chunk: Compressed): LazyBytes {
  try {
    return readyBytes(decompress(chunk))
  } catch {
    return decompressLazily(chunk)
  }
}

function merged(a: Wanted, b: Wanted): Wanted {
  const both = Object.entries(b).map(([name, inner]) => {
    const other = a[name] ?? inner
    return [name, inner === true || other === true ? true : merged(other, inner)]
  })
  return { ...a, ...Object.fromEntries(both) }
}
