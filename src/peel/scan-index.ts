// The facts of one dimension's regions, kept between peels. It is only a cache: any doubt means a new scan.

import { rmSync, statSync } from 'node:fs'
import { readFile, writeFile } from 'node:fs/promises'
import { dirname, join, relative, sep } from 'node:path'
import { promisify } from 'node:util'
import { gunzip, gzip } from 'node:zlib'
import { renamePatiently } from '../codec/held-files.ts'
import { parseNbt, serializeNbt } from '../nbt/binary.ts'
import { type Tag, valueIn } from '../nbt/tags.ts'
import { makeFolder } from '../world/durable-files.ts'
import type { Dimension, World } from '../world/layout.ts'
import { expected } from '../world/nbt-file.ts'
import { stateFolderOf } from '../world/undo-history.ts'
import { type RegionFacts, regionKey } from './region-facts.ts'

/** Raise it also when a scan starts to judge chunks differently. */
const FORMAT_VERSION = 1
/** Gzip is here for its checksum: compressing would cost more downtime than the index saves disk. */
const ZLIB_OPTIONS = { level: 0, chunkSize: 1 << 20 }

export function indexPathOf(world: World, { dir }: Dimension): string {
  const name = encodeURIComponent(relative(world.root, dir).replaceAll(sep, '/'))
  return join(stateFolderOf(world), 'index', `dimension-${name}.dat`)
}

/** By `regionKey`. Empty if the index is missing, damaged or of another version. */
export async function readIndex(path: string): Promise<Map<string, RegionFacts>> {
  try {
    // Unpacked here, because `parseNbt` would accept a file without gzip's checksum.
    const { tag } = parseNbt(await promisify(gunzip)(await readFile(path), ZLIB_OPTIONS))
    if (valueIn(tag, 'version', 'int') !== FORMAT_VERSION) return new Map()
    const regions = expected(valueIn(tag, 'regions', 'list'), 'regions').map(factsOf)
    return new Map(regions.map((facts) => [regionKey(facts.region), facts]))
  } catch {
    return new Map()
  }
}

/** A failure costs only the next peel's time, so it is not reported. */
export async function writeIndex(path: string, world: World, regions: RegionFacts[]): Promise<void> {
  const temporary = `${path}.tmp`
  try {
    const tag = compound({
      version: { type: 'int', value: FORMAT_VERSION },
      regions: { type: 'list', elementType: 'compound', value: regions.map(tagOf) },
    })
    makeFolder(dirname(path), statSync(world.root))
    rmSync(temporary, { force: true })
    await writeFile(temporary, await promisify(gzip)(serializeNbt({ name: '', tag }), ZLIB_OPTIONS))
    renamePatiently(temporary, path)
  } catch {
    discardIndex(temporary)
  }
}

export function discardIndex(path: string): void {
  try {
    rmSync(path, { force: true })
  } catch {
    // As in `writeIndex`.
  }
}

function tagOf({ region, stamp, isThorough, chunks, structures, problems }: RegionFacts): Tag {
  return compound({
    region: { type: 'intArray', value: Int32Array.of(region.x, region.z) },
    stamp: { type: 'string', value: stamp },
    thorough: { type: 'byte', value: Number(isThorough) },
    chunks: { type: 'intArray', value: chunks },
    structures: { type: 'intArray', value: structures },
    problemSlots: { type: 'intArray', value: Int32Array.from(problems, ({ slot }) => slot) },
    problems: {
      type: 'list',
      elementType: 'string',
      value: problems.map(({ reason }) => ({ type: 'string', value: reason })),
    },
  })
}

function factsOf(tag: Tag): RegionFacts {
  const ints = (name: string) => expected(valueIn(tag, name, 'intArray'), name)
  const reasons = expected(valueIn(tag, 'problems', 'list'), 'problems')
  return {
    region: { x: ints('region')[0]!, z: ints('region')[1]! },
    stamp: expected(valueIn(tag, 'stamp', 'string'), 'a stamp'),
    isThorough: valueIn(tag, 'thorough', 'byte') === 1,
    chunks: ints('chunks'),
    structures: ints('structures'),
    problems: Array.from(ints('problemSlots'), (slot, index) => ({
      slot,
      reason: String(reasons[index]!.value),
    })),
  }
}

function compound(children: Record<string, Tag>): Tag {
  return { type: 'compound', value: new Map(Object.entries(children)) }
}
