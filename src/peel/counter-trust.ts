// The settings under which Paper's InhabitedTime says nothing about where players have been.
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { valueIn } from '../nbt/tags.ts'
import type { Dimension, World } from '../world/layout.ts'
import { isMobSpawningOff, readLevel } from '../world/level.ts'
import { settingIn } from '../world/yaml-settings.ts'

export interface Doubt {
  cause: string
  /** How to make the counter run again. */
  mend: string
}

interface Setting {
  value: unknown
  path: string
}

const FIXED_TIME = 'fixed-chunk-inhabited-time'
const SPAWN_RANGE = 'mob-spawn-range'

/** Why the counter cannot be trusted in this dimension, if there is a setting that says so. */
export function doubtsAboutCounter(world: World, dimension: Dimension): Doubt[] {
  if (!isPaper(world, dimension)) return []
  const { serverDir, name } = world
  const fixed =
    paperSetting(world, dimension, 'chunks', FIXED_TIME) ??
    worldSetting(join(serverDir, 'paper.yml'), [name], FIXED_TIME)
  const ticking = paperSetting(world, dimension, 'unsupported-settings', 'ticking', 'chunks')
  // Paper's sections in this file go by a dimension's id from 26.1.
  const range = worldSetting(join(serverDir, 'spigot.yml'), [dimension.id, name], SPAWN_RANGE)

  const doubts: Doubt[] = []
  if (fixed && Number(fixed.value) >= 0) {
    const cause = `${FIXED_TIME} is set in ${fixed.path}, so every chunk is saved with the same counter`
    doubts.push({ cause, mend: 'set it to -1' })
  }
  if (ticking && String(ticking.value) === 'false') {
    const cause = `ticking.chunks is off in ${ticking.path}, which stops the counter`
    doubts.push({ cause, mend: 'set it to true' })
  }
  if (range?.value === 0) {
    const cause = `${SPAWN_RANGE} is 0 in ${range.path}, which on Paper also stops the counter`
    doubts.push({ cause, mend: 'raise it' })
  }
  if (isMobSpawningOff(world, dimension)) {
    const cause = 'the game rule for mob spawning is off, which on Paper also stops the counter'
    doubts.push({ cause, mend: 'turn the rule on' })
  }
  return doubts
}

/** From the files that Paper has had since 1.19. From 26.1 each dimension has one. */
function paperSetting(
  { root, serverDir }: World,
  { dir }: Dimension,
  ...keys: string[]
): Setting | undefined {
  return firstSetting([
    [join(dir, 'paper-world.yml'), ...keys],
    [join(root, 'paper-world.yml'), ...keys],
    [join(serverDir, 'config', 'paper-world-defaults.yml'), ...keys],
  ])
}

/** From a file with a section for each world. */
function worldSetting(path: string, names: string[], key: string): Setting | undefined {
  return firstSetting([...names, 'default'].map((name) => [path, 'world-settings', name, key]))
}

function firstSetting(places: [path: string, ...keys: string[]][]): Setting | undefined {
  for (const [path, ...keys] of places) {
    const value = settingIn(path, ...keys)
    if (value !== undefined && value !== null) return { value, path }
  }
  return undefined
}

/** Forks count too. They go by many names, but all of them write Paper's files. */
function isPaper(world: World, { dir }: Dimension): boolean {
  const server = world.serverDir
  const files = [
    join(dir, 'paper-world.yml'),
    join(dir, 'data', 'paper'),
    join(world.root, 'paper-world.yml'),
    join(server, 'config', 'paper-global.yml'),
    join(server, 'config', 'paper-world-defaults.yml'),
    join(server, 'paper.yml'),
  ]
  const brands = valueIn(readLevel(world.root), 'ServerBrands', 'list') ?? []
  return (
    files.some(existsSync) || brands.some(({ value }) => /paper|purpur|folia|pufferfish/i.test(String(value)))
  )
}
