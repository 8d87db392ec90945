// The ids in a query, and how the older spellings in chunks map to them. Both are without `minecraft:`.

import { UsageError } from '../../codec/errors.ts'
import { nearest } from '../../codec/nearest.ts'
import { biomeOfNumber } from '../../world/chunk/numeric-ids.ts'
import { lazyTable } from '../../world/chunk/tables.ts'
import type { NameFact } from './query.ts'

const words = (text: string) => text.trim().split(/\s+/)

const STATUSES = words(`
  empty structure_starts structure_references biomes noise surface carvers liquid_carvers terrain features
  initialize_light light spawn heightmaps full
  base carved liquid_carved decorated lighted mobs_spawned finalized fullchunk postprocessed`)
/** Until 1.18.2 a chunk names only the family. */
const STRUCTURE_VARIANTS: Record<string, string[]> = {
  village: words('plains desert savanna snowy taiga'),
  ocean_ruin: words('cold warm'),
  ruined_portal: words('desert jungle mountain nether ocean swamp'),
  mineshaft: ['mesa'],
  shipwreck: ['beached'],
}
const STRUCTURES = [
  ...words(`
    ancient_city bastion_remnant buried_treasure desert_pyramid end_city fortress igloo jungle_pyramid mansion monument
    nether_fossil pillager_outpost stronghold swamp_hut trail_ruins trial_chambers`),
  ...Object.keys(STRUCTURE_VARIANTS).flatMap((family) => [family, ...variantsOf(family)]),
]
/** What 1.11, 1.13 and 1.16 renamed, beyond writing `CaveSpider` as `cave_spider`. */
const FORMER_ENTITIES = new Map(
  words(`
    entity_horse=horse ozelot=ocelot lava_slime=magma_cube mushroom_cow=mooshroom snow_man=snow_golem
    snowman=snow_golem villager_golem=iron_golem wither_boss=wither pig_zombie=zombified_piglin
    zombie_pigman=zombified_piglin xporb=experience_orb xp_orb=experience_orb ender_crystal=end_crystal
    falling_sand=falling_block primed_tnt=tnt minecart_rideable=minecart minecart_chest=chest_minecart
    minecart_furnace=furnace_minecart minecart_hopper=hopper_minecart minecart_tnt=tnt_minecart
    minecart_spawner=spawner_minecart minecart_command_block=command_block_minecart
    commandblock_minecart=command_block_minecart evocation_illager=evoker vindication_illager=vindicator
    illusion_illager=illusioner`).map((pair) => pair.split('=') as [string, string]),
)
const NOUNS = {
  Status: 'status',
  Palette: 'block',
  Biome: 'biome',
  Entities: 'entity',
  Structures: 'structure',
}

const knownNames = lazyTable('known-ids', ({ blocks, biomes, entities }) => ({
  Status: STATUSES,
  Palette: blocks,
  Biome: biomes,
  Entities: entities,
  Structures: STRUCTURES,
}))

/** A misspelt id would match nothing, and cost what it was to keep. Mods' ids and quoted ones cannot be checked. */
export function parseNames(fact: NameFact, text: string): string[] {
  return text.split(',').map((item) => {
    const [, quote, typed] = /^\s*('?)([\w.:/-]+)\1\s*$/.exec(item.replace(/[‘’]/g, "'")) ?? []
    if (typed === undefined) {
      throw new UsageError(
        'bad-query',
        `expected ids with commas between them, not ${JSON.stringify(item.trim())}`,
      )
    }
    const name = SPELLINGS[fact](
      fact === 'Biome' && /^\d+$/.test(typed) ? biomeOfNumber(Number(typed)) : typed,
    )
    if (quote || name.includes(':') || knownNames()[fact].includes(name)) return name
    const guess = nearest(name, knownNames()[fact])
    const advice = guess.isClose ? `did you mean ${guess.name}? If not,` : 'if it is new,'
    throw new UsageError('bad-query', `there is no ${NOUNS[fact]} ${typed}; ${advice} write '${typed}'`)
  })
}

/** The one spelling in which ids are compared. */
export const SPELLINGS: Record<NameFact, (id: string) => string> = {
  Status: plain,
  Palette: plain,
  Biome: plain,
  Structures: (id) => plain(id).replace(/^endcity$/, 'end_city'),
  Entities(id) {
    const name = plain(id.replace(/(?<=[a-z])(?=[A-Z])/g, '_'))
    return FORMER_ENTITIES.get(name) ?? name
  },
}

/** 1.13 has two more names for a finished chunk. */
export function namesOfStatus(id: string): string[] {
  const name = plain(id)
  return name === 'postprocessed' || name === 'fullchunk' ? [name, 'full'] : [name]
}

/** A variant also answers to its family, and a family that does not say its variant to each. */
export function namesOfStructure(id: string): string[] {
  const name = SPELLINGS.Structures(id)
  if (name === 'village' || name === 'ocean_ruin') return [name, ...variantsOf(name)]
  return [name, ...Object.keys(STRUCTURE_VARIANTS).filter((family) => name.startsWith(`${family}_`))]
}

function variantsOf(family: string): string[] {
  return STRUCTURE_VARIANTS[family]!.map((variant) => `${family}_${variant}`)
}

function plain(id: string): string {
  const name = id.toLowerCase()
  return name.startsWith('minecraft:') ? name.slice('minecraft:'.length) : name
}
