// The settings under which Paper's InhabitedTime says nothing about where players have been.
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { valueIn } from '../nbt/tags.ts'
import type { Dimension, World } from '../world/layout.ts'
import { isMobSpawningOff, readLevel } from '../world/level.ts'
import { settingIn } from '../world/yaml-settings.ts'

const FIXED_TIME = 'fixed-chunk-inhabited-time'

export const NOBODY_WAS_HERE = 'no chunk at all is inhabited, so the counter may never have run'

/** Why the counter cannot be trusted in this dimension, if there is a setting that says so. */
export function doubtsAboutCounter(world: World, dimension: Dimension): string[] {
  const doubts: string[] = []
  const fixedIn = fileThatFixesCounter(world, dimension)
  if (fixedIn)
    doubts.push(`${FIXED_TIME} is set in ${fixedIn}, so every chunk is saved with the same counter`)
  if (isPaper(world, dimension) && isMobSpawningOff(world, dimension)) {
    doubts.push('the game rule for mob spawning is off, which on Paper also stops the counter')
  }
  return doubts
}

/** For one of `doubtsAboutCounter`. */
export function remedyForDoubt(doubt: string): string {
  const mend = doubt.startsWith(FIXED_TIME) ? 'set it to -1' : 'turn the rule on'
  return `${mend}, and protect what was built meanwhile before you peel; or leave the dimension out under peel.dimensions`
}

function fileThatFixesCounter(world: World, { dir }: Dimension): string | undefined {
  const server = world.serverDir
  // The most specific first. Paper moved its settings in 1.19, and into each dimension in 26.1.
  const places: [string, ...string[]][] = [
    [join(dir, 'paper-world.yml'), 'chunks'],
    [join(world.root, 'paper-world.yml'), 'chunks'],
    [join(server, 'config', 'paper-world-defaults.yml'), 'chunks'],
    [join(server, 'paper.yml'), 'world-settings', world.name],
    [join(server, 'paper.yml'), 'world-settings', 'default'],
  ]
  for (const [path, ...keys] of places) {
    const value = settingIn(path, ...keys, FIXED_TIME)
    if (value !== undefined && value !== null) return Number(value) >= 0 ? path : undefined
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
