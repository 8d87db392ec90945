// Colours by the words of a block's name, so that the blocks of mods and of later versions get fitting ones.
import { type Colour, colourOfHue, lit, mix, words } from './colour.ts'

export const TINT = { none: 0, grass: 1, foliage: 2, water: 3 } as const

export interface Paint {
  colour: Colour
  /** Which of the biome's colours takes the place of `colour`. */
  tint: number
  /** How much it hides of what is below: 0 for air, 1 for a whole block. */
  cover: number
  /** Whether it can be the roof of a cave, which a tree cannot. */
  isRoof: boolean
}

type Rule = [RegExp, Colour, cover?: number]

export const AIR: Paint = { colour: 0, tint: TINT.none, cover: 0, isRoof: false }
export const WATER: Paint = { colour: 0x3b6fd0, tint: TINT.water, cover: 0.6, isRoof: false }

const INVISIBLE = /^((cave_|void_)?air|barrier|light|structure_void|moving_piston)$/
const UNDER_WATER = /^((flowing_)?water|bubble_column|kelp(_plant)?|(tall_)?seagrass)$/
const GRASS = /(^|_)grass_block$/
const UNDERGROWTH = /^(?!.*dry_)(.*_)?(grass|fern|vine)$|^bush$/
const LEAVES = words('leaves leaf_block foliage')
const TREE = words('log wood mushroom_block mushroom_stem wart_block shroomlight (crimson|warped)_stem')
const SMALL = words(
  'torch button lever tripwire sign banner ladder rod chain bars pane candle head skull pot potted fence ' +
    'cobweb rail wire sapling propagule lichen vein roots sprouts fungus vines bud hanging_moss',
)
const DYEABLE = words('wool carpet concrete terracotta glass bed banner candle shulker_box tulip')

const DYES = rules({
  light_blue: 0x4fb0dc,
  light_gray: 0x98988f,
  white: 0xe9ecec,
  orange: 0xe97a1e,
  magenta: 0xba4ab2,
  yellow: 0xf0c431,
  lime: 0x74b828,
  pink: 0xea92ae,
  gray: 0x44494d,
  cyan: 0x1b8890,
  purple: 0x782fa8,
  blue: 0x373d9c,
  brown: 0x704a2c,
  green: 0x566e22,
  red: 0xa12b25,
  black: 0x1a1a1f,
})
const TERRACOTTA = 0x9a6046

/** The leaves that are the same in every biome. */
const LEAF_COLOURS = rules({
  'spruce pine fir redwood': 0x35583c,
  'birch aspen': 0x64873f,
  'cherry sakura blossom': 0xeab0c8,
  pale: 0x8d978a,
  azalea: 0x5f7f30,
  'red maple': 0xa8402a,
  'orange autumn': 0xc8762a,
  'yellow golden': 0xc9aa35,
  dead: 0x7d6440,
})

const PLANTS: Rule[] = [
  [words('chorus'), 0x7a5285],
  [words('lily_pad dripleaf'), 0x3a7a30, 0.9],
  [words('sugar_cane'), 0x8fbb5e, 0.8],
  [/^bamboo$/, 0x6a9427, 0.8],
  [words('dandelion sunflower wildflowers torchflower'), 0xf2d53c, 0.45],
  [words('poppy rose red_mushroom$'), 0xc5302a, 0.45],
  [words('cornflower orchid'), 0x5583e0, 0.45],
  [words('allium lilac peony petals spore_blossom cactus_flower'), 0xe3a2d4, 0.5],
  [words('daisy bluet lily eyeblossom flowers?'), 0xe6e8dc, 0.4],
  [words('dead_bush dry_grass litter brown_mushroom$'), 0x94703f, 0.4],
  [words('wheat'), 0xc2a945, 0.85],
  [words('carrots potatoes beetroots crop (melon|pumpkin)_stem bush (?<!vines_)plant pickle'), 0x4b8331, 0.6],
  [words('nether_wart$'), 0x8a1c20, 0.7],
]

/** The first that matches counts, so the particular come before the general. */
const MATERIALS: Rule[] = [
  [words('glass'), 0xd3e8ee, 0.3],
  [words('(packed|blue)_ice'), 0x8fb3ee],
  [words('ice'), 0xaecbf7],
  ...rules({
    'dead_\\w+_coral': 0x857e79,
    tube_coral: 0x3558cf,
    brain_coral: 0xcf5ca0,
    bubble_coral: 0xa422a2,
    fire_coral: 0xa72731,
    horn_coral: 0xd6c644,
    'soul_fire soul_torch soul_lantern': 0x54cfd6,
    'lava fire campfire': 0xf0761c,
    magma: 0x93421c,
    'snow powder_snow': 0xe2e9f0,
    'sea_lantern froglight beacon end_rod': 0xcfe2d8,
    'glowstone shroomlight torch lantern lamp': 0xf2bf62,
    nether_portal: 0x7a2ad0,
    'end_portal$ end_gateway obsidian dragon_egg respawn_anchor': 0x1c142c,
    'end_stone end_portal_frame': 0xdcdda2,
    purpur: 0xa97ea9,
    'warped_wart_block twisting nether_sprouts': 0x18857f,
    warped: 0x2f6f68,
    'nether_wart_block weeping': 0x8c1212,
    crimson_nylium: 0x922323,
    crimson: 0x6d3248,
    red_nether: 0x4a0d10,
    'nether_bricks?': 0x321a1f,
    'netherrack nether': 0x70332f,
    soul: 0x524033,
    'blackstone netherite coal_block': 0x2e282f,
    basalt: 0x505056,
    sculk: 0x10262e,
    'deepslate bedrock spawner vault anvil cauldron hopper': 0x4c4c50,
    'ore gravel': 0x847f7d,
    'red_sand red_sandstone': 0xbd682a,
    'sand sandstone': 0xdcd0a2,
    'path farmland packed_mud mud_bricks?': 0x94754a,
    'mud muddy': 0x413b3c,
    podzol: 0x624523,
    mycelium: 0x72646c,
    'dirt soil debris': 0x866246,
    clay: 0x9fa6b3,
    terracotta: TERRACOTTA,
    pale_moss: 0x6f776c,
    'moss azalea cactus melon kelp vines': 0x59772f,
    mossy: 0x6d7a5e,
    'quartz calcite diorite marble bone mushroom_stem iron chalk': 0xd8d6d0,
    'granite dripstone': 0x936d5a,
    tuff: 0x6c6d66,
    dark_prismarine: 0x365d4e,
    'prismarine oxidized': 0x58a28c,
    weathered: 0x6d996f,
    exposed: 0xa17e68,
    'copper lightning_rod': 0xc06c50,
    amethyst: 0x8965c0,
    'gold bell sponge hay honey honeycomb': 0xdcb938,
    diamond: 0x66e2da,
    'emerald slime': 0x54c465,
    lapis: 0x24488f,
    'redstone tnt red_mushroom': 0xbb2c25,
    brown_mushroom: 0x967152,
    'pumpkin resin': 0xd0741c,
    'stone cobblestone andesite furnace smoker dispenser dropper observer piston rail \\w+stone rock slate': 0x808080,
    'bricks?': 0x975a4a,
    dark_oak: 0x46301a,
    pale_oak: 0xdfd4d0,
    spruce: 0x705332,
    birch: 0xc6b57e,
    jungle: 0xa07552,
    acacia: 0xa95c34,
    mangrove: 0x743831,
    cherry: 0xe0b2ac,
    'bamboo scaffolding': 0xc2ad52,
    'log wood bark': 0x6b5232,
    'oak planks? wooden chest barrel table bookshelf lectern loom composter bee beehive note jukebox': 0xa2834f,
    'door trapdoor fence sign ladder shelf': 0xa2834f,
    water: 0x3b6fd0,
  }),
]

const paints = new Map<string, Paint>()
/** Damaged or hostile chunks could name blocks without end. */
const MAX_REMEMBERED = 50_000

/** `name` has its namespace. */
export function paintOf(name: string): Paint {
  let paint = paints.get(name)
  if (!paint) {
    if (paints.size >= MAX_REMEMBERED) paints.clear()
    paint = paintByRules(name.slice(name.indexOf(':') + 1))
    paints.set(name, paint)
  }
  return paint
}

function paintByRules(name: string): Paint {
  if (INVISIBLE.test(name)) return AIR
  if (UNDER_WATER.test(name)) return WATER
  const find = (among: Rule[]) => among.find(([pattern]) => pattern.test(name))
  if (GRASS.test(name)) return { colour: 0, tint: TINT.grass, cover: 1, isRoof: true }
  if (UNDERGROWTH.test(name)) return { colour: 0x3f6b2a, tint: TINT.none, cover: 0.15, isRoof: false }
  if (LEAVES.test(name)) {
    const own = find(LEAF_COLOURS)?.[1]
    return { colour: own ?? 0, tint: own ? TINT.none : TINT.foliage, cover: 1, isRoof: false }
  }
  const dye = find(DYES)
  const rule = dye && DYEABLE.test(name) ? dyed(name, dye) : (find(PLANTS) ?? find(MATERIALS) ?? dye)
  const cover = rule?.[2] ?? (SMALL.test(name) ? 0.45 : 1)
  const isRoof = cover === 1 && !TREE.test(name)
  return { colour: rule?.[1] ?? mutedColourOf(name), tint: TINT.none, cover, isRoof }
}

function dyed(name: string, [pattern, colour]: Rule): Rule {
  if (/glass|tulip/.test(name)) return [pattern, colour, 0.5]
  return [pattern, /(?<!glazed)_terracotta/.test(name) ? lit(mix(colour, TERRACOTTA, 0.5), 0.95) : colour]
}

/** A grey with a hint of colour, the same for the same name, so that what is built of it keeps its shape. */
function mutedColourOf(name: string): Colour {
  let hash = 0
  for (let at = 0; at < name.length; at++) hash = Math.imul(hash ^ name.charCodeAt(at), 0x9e3779b1)
  return mix(0x858078, colourOfHue((hash >>> 24) / 256), 0.15)
}

function rules(colours: Record<string, Colour>): Rule[] {
  return Object.entries(colours).map(([names, colour]) => [words(names), colour])
}
