// Blocks and biomes against prismarine-provider-anvil, which has a reader of its own for each version.
import { createRequire } from 'node:module'
import { afterAll, describe, expect, test } from 'vitest'
import { formatBlockState } from '../../../src/world/chunk/block-state.ts'
import { Chunk } from '../../../src/world/chunk/chunk.ts'
import { withCorpus } from '../../support/corpus.ts'
import { bytesOf, largestChunks, tagOf } from './support.ts'

const require = createRequire(import.meta.url)
const peerNbt = require('prismarine-nbt')
const CHUNKS_PER_WORLD = Number(process.env.RUSSET_PEER_CHUNKS ?? 2)

const WORLDS = [
  ['vanilla-1.7.10', '1.12.2'],
  ['tiny-1.9.4', '1.12.2'],
  ['forge-1.12.2', '1.12.2'],
  ['vanilla-1.14.4', '1.14.4'],
  ['tiny-1.15.2', '1.15.2'],
  ['tiny-1.16.5', '1.16.5'],
  ['vanilla-1.17.1', '1.17.1'],
  ['paper-1.17.1', '1.17.1'],
  ['bench-1.18-pre', '1.18.1'],
  ['vanilla-1.18.1', '1.18.1'],
  ['tiny-1.20.4', '1.20.4'],
  ['bench-1.21.3', '1.21.3'],
  ['bench-1.21.11', '1.21.11'],
  ['lz4-1.21.11', '1.21.11'],
]

withCorpus('real chunks', () => {
  test.each(WORLDS)('%s reads the same, and so does what we write into it', (world, version) => {
    const chunks = largestChunks(world, CHUNKS_PER_WORLD)
    expect(chunks.length).toBeGreaterThan(0)
    for (const bytes of chunks) {
      expect(differences(new Chunk({ terrain: tagOf(bytes) }), bytes, version)).toEqual([])
      const chunk = new Chunk({ terrain: tagOf(bytes) })
      edit(chunk, version)
      // Compared before packing, so that a mistake in our writer cannot be undone by our reader.
      const expected = ourView(chunk)
      expect(differences(chunk, bytesOf(chunk.toNbt().terrain), version, expected)).toEqual([])
    }
  })
})

describe('a chunk made from nothing', () => {
  const versions = ['1.12.2', '1.13.2', '1.14.4', '1.15.2', '1.16.5', '1.17.1', '1.18.1', '1.21.11']
  test.each(versions)('is read by the peer for %s', (version) => {
    const chunk = Chunk.create({ x: -3, z: 7, dataVersion: peerFor(version).registry.version.dataVersion })
    edit(chunk, version)
    const expected = ourView(chunk)
    expect(new Set(expected.blocks).size).toBeGreaterThan(100)
    expect(differences(chunk, bytesOf(chunk.toNbt().terrain), version, expected)).toEqual([])
  })
})

/** Palettes of many sizes, in sections that exist and that do not. */
function edit(chunk, version) {
  const { registry, stateOf } = peerFor(version)
  const names = registry.blocksArray.slice(1, 200)
  for (const [y, count] of [
    [chunk.minY, 3],
    [20, 17],
    [40, 40],
    [250, 150],
  ]) {
    for (let step = 0; step < count; step++) {
      const { id, defaultState } = names[step]
      // In a large palette the peer cuts ids down to eight bits.
      const high = count < 100 ? (step % 2) * 1024 : 0
      const block = chunk.dataVersion >= 1451 ? stateOf(defaultState) : { id: id + high, data: step % 16 }
      chunk.setBlock(chunk.x * 16 + (step & 15), y + (step % 3), chunk.z * 16 + (step >> 4), block)
    }
  }
  for (const [step, biome] of ['desert', 'swamp', 'jungle', 'beach', 'river'].entries()) {
    chunk.setBiome(chunk.x * 16 + step * 3, 60, chunk.z * 16 + ((step * 7) % 16), biome)
  }
}

function ourView(chunk) {
  const texts = new Map()
  const view = { blocks: [], biomes: [] }
  eachPosition(chunk, (x, y, z) => {
    const block = chunk.getBlock(chunk.x * 16 + x, y, chunk.z * 16 + z)
    if (!texts.has(block))
      texts.set(block, block.id === undefined ? formatBlockState(block) : `${block.id}:${block.data}`)
    view.blocks.push(texts.get(block))
    if (y % 4 === 0) view.biomes.push(chunk.getBiome(chunk.x * 16 + x, y, chunk.z * 16 + z))
  })
  return view
}

function differences(chunk, bytes, version, ours = ourView(chunk)) {
  const { registry, stateOf, read } = peerFor(version)
  const column = read(bytes)
  const found = []
  let [block, biome] = [0, 0]
  const compare = (position, mine, theirs) => {
    if (mine !== theirs && found.length < 5) found.push(`${Object.values(position)}: ${mine}, not ${theirs}`)
  }
  eachPosition(chunk, (x, y, z) => {
    const position = { x, y, z }
    const theirs =
      chunk.dataVersion >= 1451
        ? stateOf(column.getBlockStateId(position) ?? 0)
        : `${column.getBlockType(position)}:${column.getBlockData(position)}`
    compare(position, ours.blocks[block++], theirs)
    if (y % 4 !== 0) return
    const id = column.getBiome(position)
    const name = registry.biomes[id]?.name.replace(/^nether$/, 'nether_wastes')
    compare(
      position,
      ours.biomes[biome++],
      name ? `minecraft:${name}` : id === 255 ? undefined : `numeric:${id}`,
    )
  })
  return found
}

function eachPosition({ minY, height }, visit) {
  for (let y = minY; y < minY + height; y++) {
    for (let column = 0; column < 256; column++) visit(column & 15, y, column >> 4)
  }
}

const peers = new Map()
/** They are minecraft-data's own, which other test files read too. */
const retyped = []
afterAll(() => {
  for (const state of retyped) state.type = 'int'
})

function peerFor(version) {
  if (peers.has(version)) return peers.get(version)
  const registry = require('prismarine-registry')(version)
  // The peer takes a number for its place among the values, which is one off for those that start at 1.
  for (const state of registry.blocksArray.flatMap((block) => block.states ?? [])) {
    if (version === '1.17.1' && state.type === 'int') retyped.push(Object.assign(state, { type: 'enum' }))
  }
  const Block = require('prismarine-block')(registry)
  const { nbtChunkToPrismarineChunk } = require('prismarine-provider-anvil/src/chunk.js')(registry)
  const states = []
  const stateOf = (id) => {
    if (states[id] === undefined) {
      const block = Block.fromStateId(id, 0)
      states[id] = formatBlockState({ name: `minecraft:${block.name}`, properties: block.getProperties() })
    }
    return states[id]
  }
  const read = (bytes) => {
    const root = peerNbt.parseUncompressed(bytes)
    // The peer fails on the sections above and below the world, which hold only light.
    const sections = root.value.sections?.value
    if (sections) sections.value = sections.value.filter((section) => section.block_states)
    return nbtChunkToPrismarineChunk(root)
  }
  return peers.set(version, { registry, stateOf, read }).get(version)
}
