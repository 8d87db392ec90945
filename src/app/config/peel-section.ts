import { z } from 'zod'
import { DEFAULT_RULES, MAX_DISTANCE, MAX_TICKS, type PeelRules } from '../../peel/rules.ts'
import * as field from './fields.ts'

const DISTANCE = `a number of chunks from 0 to ${MAX_DISTANCE}`
const distance = z
  .int(`expected ${DISTANCE}`)
  .min(0, `expected ${DISTANCE}`)
  .max(MAX_DISTANCE, `expected ${DISTANCE}`)
const guard = z.union([distance, z.literal(false)], `expected false, or ${DISTANCE}`)
/** The loader checks it, once it knows where the files that it names are. */
const query = z
  .union([z.string(), z.literal(false)], 'expected false, or a query in single quotes')
  .transform((text) => text !== false && text !== 'false' && { text, dir: '.' })

/** What can be set for all dimensions and again for each. */
const RULES = {
  minInhabited: field.ticks
    .refine((ticks) => ticks < MAX_TICKS, `expected fewer than ${MAX_TICKS} ticks`)
    .describe('A chunk goes when players have spent at most this long near it: ticks, or a duration.'),
  margin: distance.describe('How many chunks stay around inhabited and protected land.'),
  keepSpawn: guard.describe('How many chunks stay around the world spawn, or `false`.'),
  keepPlayers: guard.describe(
    "How many chunks stay around each player's position and respawn point, or `false`.",
  ),
  keepPortals: guard.describe('How many chunks stay around each portal ticket, or `false`.'),
  keepEndIsland: guard.describe('How many chunks stay around the centre of the End, or `false`.'),
  keepStructures: field.flag.describe('Keep the rest of a structure whose start is kept.'),
  keepEntities: field.flag.describe('Keep chunks that hold a named or tamed entity.'),
  keepRecent: field.duration.describe('Keep chunks that were saved this recently.'),
  blendEdges: field.flag.describe("Mark the overworld's new edges, so that new terrain blends into them."),
  sweepOrphans: field.flag.describe('Also remove entities and points of interest that have no terrain.'),
  keepQuery: query.describe('Also keep the chunks that match this query, or that it cannot judge.'),
  removeQuery: query.describe(
    'Also remove inhabited chunks that match this query, unless something else keeps them.',
  ),
} satisfies Record<keyof PeelRules, z.ZodType>

const rulesWithDefaults = Object.fromEntries(
  Object.entries(RULES).map(([key, schema]: [string, z.ZodType]) => [
    key,
    schema.prefault(DEFAULT_RULES[key as keyof PeelRules]).describe(schema.description!),
  ]),
) as { [Key in keyof typeof RULES]: z.ZodPrefault<(typeof RULES)[Key]> }

export const dimensionRules = z
  .strictObject({ enabled: field.flag, ...RULES }, 'expected keys such as "enabled:" on lines of their own')
  .partial()

export const peel = field.section({
  enabled: field.flag
    .prefault(true)
    .describe('Peel at every planned restart, never after a crash. `false` turns `onStart` off too.'),
  onStart: field.flag.prefault(false).describe('Also peel before the first start.'),
  coolDown: field.duration.prefault(0).describe('The least time from one successful peel to the next.'),
  undoExpiry: field.duration
    .prefault('7d')
    .describe('How long a peel can be undone. `0` keeps no undo data, and frees the space at once.'),
  ...rulesWithDefaults,
  exact: field.flag
    .prefault(false)
    .describe('No guards: only `minInhabited`, the queries, `chunks.protected` and force-loads.'),
  trustCounter: field.flag.prefault(false).describe("Peel also where the game's counter may not have run."),
  allDimensions: field.flag
    .prefault(false)
    .describe("Also peel custom dimensions, and the other worlds in the server's folder."),
  dimensions: z
    .record(z.string(), dimensionRules, 'expected dimensions such as "the_end:" on lines of their own')
    .prefault({})
    .describe(
      'For a dimension id or another world: `enabled`, and any key from `minInhabited` to `removeQuery`.',
    ),
})
