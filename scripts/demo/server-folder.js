import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { gzipSync } from 'node:zlib'
import nbt from 'prismarine-nbt'
import loadRegistry from 'prismarine-registry'
import { ChunkStore } from './chunk-store.js'
import { flatChunk, GROUND_Y } from './terrain.js'

const STAND_IN = fileURLToPath(new URL('stand-in.js', import.meta.url))
const TICKS_PER_HOUR = 72_000

/** The block in the middle of each chunk that the generated world has as inhabited. */
export const HOME_MARKER = 'gold_block'

/** What starts the stand-in server, in place of `java -jar server.jar`. */
export function standInCommand(version) {
  return [process.execPath, STAND_IN, '--game-version', version]
}

/** Fills `dir` with the settings and the world of an offline-mode server; `properties` override the settings. */
export async function createServerFolder(dir, version, properties = {}) {
  const settings = {
    'level-name': 'world',
    'online-mode': false,
    'server-ip': '127.0.0.1',
    motd: 'A throwaway server behind Russet',
    'view-distance': 3,
    ...properties,
  }
  const lines = Object.entries(settings).map(([key, value]) => `${key}=${value}\n`)
  writeFileSync(join(dir, 'server.properties'), lines.join(''))
  await generateWorld(join(dir, settings['level-name']), loadRegistry(version))
}

/**
 * A village at spawn and an outpost at chunk 30,0, where players have spent an hour. The land around the
 * village, and a flight path east as far as chunk 40, were generated and never inhabited.
 */
async function generateWorld(worldDir, registry) {
  mkdirSync(join(worldDir, 'region'), { recursive: true })
  writeFileSync(join(worldDir, 'level.dat'), gzipSync(nbt.writeUncompressed(levelData(registry.version))))

  const land = [...area(-5, 5, -5, 5), ...area(6, 40, -1, 1)].map(({ x, z }) => {
    const isHome = (Math.abs(x) <= 1 && Math.abs(z) <= 1) || (x === 30 && z === 0)
    return { x, z, inhabitedTime: isHome ? TICKS_PER_HOUR : 0 }
  })
  const homes = land.filter((place) => place.inhabitedTime > 0)
  const wilderness = land.filter((place) => place.inhabitedTime === 0)
  const store = new ChunkStore(registry, join(worldDir, 'region'))
  await store.saveCopies(flatChunk(registry, HOME_MARKER), homes)
  await store.saveCopies(flatChunk(registry), wilderness)
  await store.close()
}

function* area(west, east, north, south) {
  for (let x = west; x <= east; x++) for (let z = north; z <= south; z++) yield { x, z }
}

function levelData(version) {
  return nbt.comp({
    Data: nbt.comp({
      version: nbt.int(19133),
      ...(version['>=']('1.9') && { DataVersion: nbt.int(version.dataVersion) }),
      LevelName: nbt.string('Throwaway'),
      generatorName: nbt.string('flat'),
      RandomSeed: nbt.long([0, 0]),
      SpawnX: nbt.int(8),
      SpawnY: nbt.int(GROUND_Y + 1),
      SpawnZ: nbt.int(8),
    }),
  })
}
