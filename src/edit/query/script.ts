// Users' own filters: modules whose default export is given each chunk.
import { Console } from 'node:console'
import { readFileSync, statSync } from 'node:fs'
import { createRequire } from 'node:module'
import { isMainThread } from 'node:worker_threads'
import { messageOf, RussetError, UsageError } from '../../codec/errors.ts'
import { decodeTextFile } from '../../codec/text-file.ts'
import { parseNbt } from '../../nbt/binary.ts'
import * as nbt from '../../nbt/index.ts'
import type { Tag } from '../../nbt/tags.ts'
import { decompress } from '../../region/compression.ts'
import { chunkAt, type Position } from '../../region/coordinates.ts'
import { STORES, type Store } from '../../world/layout.ts'
import { refuseExit } from '../../world/refuse-exit.ts'
import type { RegionReader } from '../region-reader.ts'

/** The root tags are read when they are first used. Changes to them are not saved. */
interface ScriptChunk extends Position, Readonly<Record<Store, Tag | undefined>> {
  timestamp: number
}

export type Script = (chunk: ScriptChunk) => unknown

const require = createRequire(import.meta.url)
const loaded = new Map<string, { changedAt: number; script: Script }>()

/** Loads it again once its file has changed. */
export function loadScript(path: string): Script {
  const changedAt = statSync(path).mtimeMs
  if (loaded.get(path)?.changedAt !== changedAt) loaded.set(path, { changedAt, script: compile(path) })
  return loaded.get(path)!.script
}

/** Undefined if the script says that it does not know. */
export function askScript(script: Script, reader: RegionReader, slot: number): boolean | undefined {
  const answer = runScript(script, reader, slot)
  if (answer === undefined || typeof answer === 'boolean') return answer
  throw new RussetError('bad-script', 'the script must return true, false or undefined, and at once')
}

export function runScript(script: Script, reader: RegionReader, slot: number): unknown {
  const roots = new Map<Store, Tag | undefined>()
  const rootIn = (store: Store) => {
    const chunk = roots.has(store) ? undefined : reader.chunk(store, slot)
    if (chunk) roots.set(store, parseNbt(decompress(chunk)).tag)
    return roots.get(store)
  }
  const facts = { ...chunkAt(reader.region, slot), timestamp: reader.header().timestamp(slot) >>> 0 }
  return callScript(script, facts, rootIn)
}

/** What the script throws becomes a `bad-script` error, unless it only passes on that the chunk is damaged. */
export function callScript(
  script: Script,
  facts: Omit<ScriptChunk, Store>,
  rootIn: (store: Store) => Tag | undefined,
  extras: Record<string, () => unknown> = {},
): unknown {
  const chunk = { ...facts } as ScriptChunk
  const readers = [...STORES.map((store) => [store, () => rootIn(store)] as const), ...Object.entries(extras)]
  let damage: unknown
  for (const [name, read] of readers) {
    const get = () => {
      try {
        return read()
      } catch (error) {
        damage = error
        throw error
      }
    }
    Object.defineProperty(chunk, name, { get, enumerable: true })
  }
  try {
    // Frozen, so that an assignment fails where it would have no effect.
    const answer = script(Object.freeze(chunk))
    // Unheard, the failure of an async function would end the thread.
    if (answer instanceof Promise) answer.catch(() => {})
    return answer
  } catch (cause) {
    if (cause && cause === damage) throw cause
    throw new RussetError('bad-script', `the script failed: ${messageOf(cause)}`, { cause })
  }
}

function compile(path: string): Script {
  refuseExit()
  // A worker's standard output is the command's, which may be a CSV.
  if (!isMainThread) globalThis.console = new Console(process.stderr)
  const { createJiti } = require('jiti') as typeof import('jiti')
  const options = { fsCache: false, moduleCache: false, virtualModules: { 'russet/nbt': nbt } }
  let script: unknown
  try {
    const exports = createJiti(path, options).evalModule(decodeTextFile(readFileSync(path)), {
      filename: path,
      forceTranspile: true,
    })
    script = (exports as { default?: unknown }).default ?? exports
  } catch (cause) {
    throw new UsageError('bad-script', `it does not load: ${messageOf(cause)}`, { place: path, cause })
  }
  if (typeof script === 'function') return script as Script
  throw new UsageError('bad-script', 'its default export must be a function of a chunk', {
    place: path,
  })
}
