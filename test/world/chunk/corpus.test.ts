import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { NbtScanner } from '../../../src/nbt/scan.ts'
import { decompressLazily } from '../../../src/region/compression.ts'
import { biomeNamesOf, wantedForBiomeNames } from '../../../src/world/chunk/biomes.ts'
import { formatBlockState } from '../../../src/world/chunk/block-state.ts'
import {
  blockNamesOf,
  readBlocks,
  wantedForBlockNames,
  writeBlocks,
} from '../../../src/world/chunk/blocks.ts'
import { Chunk } from '../../../src/world/chunk/chunk.ts'
import { formatOf, statusOf, wantedInBody } from '../../../src/world/chunk/format.ts'
import { updateOldHeightmaps } from '../../../src/world/chunk/old-heightmaps.ts'
import { sectionsOf } from '../../../src/world/chunk/sections.ts'
import { CORPUS, corpusWorlds, withCorpus } from '../../support/corpus.ts'
import { at, bytesOf, largestChunks, reloaded, tagOf } from './support.ts'

const UNUSABLE = ['damaged-by-hand', 'short-length', 'tiny-1.13.1', 'mcregion-bravo']

withCorpus('real chunks', () => {
  const samples = () => [
    ...corpusWorlds()
      .filter((world) => !UNUSABLE.includes(world))
      .flatMap((world) => largestChunks(world, 3).map((bytes) => [world, bytes])),
    ...['unicode', 'forge-1.20.1', 'old-in-new'].map((name) => [
      name,
      readFileSync(join(CORPUS, 'nbt', `chunk-${name}.nbt`)),
    ]),
  ]
  let all
  const eachSample = (check) => {
    all ??= samples()
    expect(all.length).toBeGreaterThan(60)
    for (const [name, bytes] of all) check(bytes, name)
  }

  test('reading changes no byte, and an edit none but those of its section, light and heights', () => {
    const lasting = (terrain, editedY) => {
      const format = formatOf(terrain)
      const { body, keys } = format
      const others = sectionsOf(format)
        .filter(({ y }) => y !== editedY)
        .map(({ tag }) => tag)
      for (const key of ['SkyLight', 'BlockLight']) for (const tag of others) tag.value.delete(key)
      for (const key of [
        keys.sections,
        'Heightmaps',
        'HeightMap',
        'isLightOn',
        'LightPopulated',
        'starlight.light_version',
      ]) {
        body.value.delete(key)
      }
      return Buffer.concat([terrain, ...others].map(bytesOf))
    }
    eachSample((bytes, name) => {
      const chunk = new Chunk({ terrain: tagOf(bytes) })
      const place = [chunk.x * 16 + 3, 251, chunk.z * 16 + 5]
      for (let y = chunk.minY; y < chunk.minY + chunk.height; y += 16) chunk.getBlock(place[0], y, place[2])
      expect(bytesOf(chunk.toNbt().terrain).equals(bytes), name).toBe(true)
      chunk.setBlock(...place, 'gold_block')
      expect(reloaded(chunk).getBlock(...place).name, name).toBe('minecraft:gold_block')
      expect(lasting(chunk.changes().terrain, 15).equals(lasting(tagOf(bytes), 15)), name).toBe(true)
    })
  })

  test('every section is the same after repacking', () => {
    const textsOf = (blocks) => {
      const texts = blocks.palette.map(formatBlockState)
      return Array.from(blocks.indices, (index) => texts[index]).join()
    }
    eachSample((bytes, name) => {
      const format = formatOf(tagOf(bytes))
      for (const section of sectionsOf(format)) {
        const blocks = readBlocks(format, section)
        if (!(blocks?.palette.length > 1)) continue
        writeBlocks(format, section.y, blocks)
        expect(textsOf(readBlocks(format, section)) === textsOf(blocks), name).toBe(true)
      }
    })
  })

  test('a scan gives the same names as the whole tree', () => {
    const scanner = new NbtScanner(
      wantedInBody((keys) => {
        const [blocks, biomes] = [wantedForBlockNames(keys), wantedForBiomeNames(keys)]
        return {
          Status: true,
          ...blocks,
          ...biomes,
          [keys.sections]: { ...blocks[keys.sections], ...biomes[keys.sections] },
        }
      }),
    )
    const namesIn = (format) => [
      statusOf(format),
      biomeNamesOf(format),
      sectionsOf(format).map((section) => blockNamesOf(format, section)),
    ]
    eachSample((bytes, name) => {
      const scanned = scanner.scan(decompressLazily({ compression: 3, payload: bytes }))
      expect(namesIn(formatOf(scanned)), name).toEqual(namesIn(formatOf(tagOf(bytes))))
    })
  })

  test.each(['vanilla-1.7.10', 'tiny-1.9.4'])(
    'the heights that we work out for %s are those that the game stored',
    (world) => {
      for (const bytes of largestChunks(world, 10)) {
        const terrain = tagOf(bytes)
        at(terrain, 'Level', 'HeightMap').value.fill(0)
        updateOldHeightmaps(formatOf(terrain))
        expect(at(terrain, 'Level', 'HeightMap')).toEqual(at(tagOf(bytes), 'Level', 'HeightMap'))
      }
    },
  )

  test.each(['vanilla-1.13', 'forced-1.18-snapshot', 'played-26.1'])(
    'in %s, which the peer cannot read, blocks are where the game says',
    (world) => {
      let checked = 0
      for (const bytes of largestChunks(world, 10)) {
        const chunk = new Chunk({ terrain: tagOf(bytes) })
        const longs = at(formatOf(tagOf(bytes)).body, 'Heightmaps', 'MOTION_BLOCKING')?.value
        // The first long holds the heights of seven columns in either packing.
        for (let x = 0; longs && x < 7; x++) {
          const top = chunk.minY + Number((longs[0] >> BigInt(x * 9)) & 511n) - 1
          if (top < chunk.minY) continue
          expect(chunk.getBlock(chunk.x * 16 + x, top, chunk.z * 16).name).not.toMatch(/air$/)
          expect(chunk.getBlock(chunk.x * 16 + x, top + 3, chunk.z * 16).name).toMatch(/air$|vine|sugar_cane/)
          checked++
        }
      }
      expect(checked).toBeGreaterThan(20)
    },
  )
})
