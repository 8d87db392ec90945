import { join } from 'node:path'
import { childOf, numberIn, type Tag, valueIn } from '../nbt/tags.ts'
import type { Dimension, World } from './layout.ts'
import { expected, readNbtFile, readNbtFileOrBackup } from './nbt-file.ts'

const ANVIL_VERSION = 19133

/** The `Data` compound of `level.dat`; undefined for a bare folder of regions. */
export function readLevel(root: string): Tag | undefined {
  return readNbtFileOrBackup(join(root, 'level.dat'), (tag) => expected(childOf(tag, 'Data'), 'a Data tag'))
}

/** Zero for worlds from before 1.9, which had no data versions. Undefined if the world does not say. */
export function dataVersionOf({ root }: World): number | undefined {
  const level = unlessUnreadable(() => readLevel(root))
  return level && (numberIn(level, 'DataVersion') ?? 0)
}

/** Whether `level.dat` says that the world is of 1.2 or later. */
export function isAnvil({ root }: World): boolean {
  const level = unlessUnreadable(() => readLevel(root))
  return numberIn(level, 'version') === ANVIL_VERSION
}

/** Tells a world from another that was made later under the same name. Undefined if the world does not say. */
export function seedOf({ root }: World): string | undefined {
  return unlessUnreadable(() => {
    const level = readLevel(root)
    const seed =
      valueIn(childOf(level, 'WorldGenSettings'), 'seed', 'long') ?? valueIn(level, 'RandomSeed', 'long')
    return seed?.toString() ?? seedIn(root) ?? seedIn(join(root, 'dimensions', 'minecraft', 'overworld'))
  })
}

/** From 26.1, vanilla has a seed in the world's folder, and Paper has one in each dimension's instead. */
export function seedIn(dir: string): string | undefined {
  const settings = unlessUnreadable(() => readSavedData(dir, 'world_gen_settings'))
  return valueIn(settings, 'seed', 'long')?.toString()
}

/** Whether the game rule for natural mob spawning is off. Paper keeps rules per dimension from 26.1. */
export function isMobSpawningOff({ root }: World, { dir }: Dimension): boolean {
  const level = readLevel(root)
  const rules =
    readSavedData(dir, 'game_rules') ??
    readSavedData(root, 'game_rules') ??
    childOf(level, 'game_rules') ??
    childOf(level, 'GameRules')
  return (
    numberIn(rules, 'minecraft:spawn_mobs') === 0 || valueIn(rules, 'doMobSpawning', 'string') === 'false'
  )
}

/** One of the files that 26.1 split off `level.dat`. */
export function readSavedData(dir: string, name: string, namespace = 'minecraft'): Tag | undefined {
  return readNbtFile(join(dir, 'data', namespace, `${name}.dat`), (root) => childOf(root, 'data'))
}

function unlessUnreadable<T>(read: () => T): T | undefined {
  try {
    return read()
  } catch {
    return undefined
  }
}
