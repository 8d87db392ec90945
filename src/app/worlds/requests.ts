// A change to the worlds as plain data: what the API is sent, and what the queue stores.
import { z } from 'zod'
import { emptySelection, type Selection } from '../../edit/selection.ts'
import { MAX_DEPTH } from '../../nbt/tags.ts'
import { MAX_TICKS } from '../../peel/rules.ts'
import { regionFileName, regionOfFileName } from '../../region/coordinates.ts'
import { STORES } from '../../world/layout.ts'

export const MAX_REGIONS = 20_000
/** The game's border is at 1,875,000 chunks. */
const FARTHEST_CHUNK = 2 ** 22
/** Of arrays and objects. A compound takes three, and the check itself must fit the stack. */
const MAX_JSON_DEPTH = 400

export const dimensionKey = z.string().max(1000)
export const chunkCoordinate = z.int().min(-FARTHEST_CHUNK).max(FARTHEST_CHUNK)
export const regionCoordinate = z
  .int()
  .min(-FARTHEST_CHUNK / 32)
  .max(FARTHEST_CHUNK / 32)
export const threshold = z
  .int()
  .min(0)
  .max(MAX_TICKS - 1)

export const listedSelection = z.strictObject({
  isInverted: z.boolean().optional(),
  regions: z
    .array(
      z.strictObject({
        x: regionCoordinate,
        z: regionCoordinate,
        slots: z
          .string()
          .regex(/^[A-Za-z0-9+/]{171}=$/, 'expected 128 bytes in base64')
          .optional(),
      }),
    )
    .max(MAX_REGIONS),
})
export type ListedSelection = z.output<typeof listedSelection>

const SCALAR_TYPES = ['byte', 'short', 'int', 'long', 'float', 'double', 'string'] as const
const ARRAY_TYPES = ['byteArray', 'intArray', 'longArray'] as const

export type TreeNode =
  | { type: (typeof SCALAR_TYPES)[number]; value: string }
  | { type: (typeof ARRAY_TYPES)[number]; value: string[] }
  | { type: 'list'; value: TreeNode[] }
  | { type: 'compound'; value: [string, TreeNode][] }

const treeNode: z.ZodType<TreeNode> = z.lazy(() =>
  z.discriminatedUnion('type', [
    z.strictObject({ type: z.enum(SCALAR_TYPES), value: z.string() }),
    z.strictObject({ type: z.enum(ARRAY_TYPES), value: z.array(z.string()) }),
    z.strictObject({ type: z.literal('list'), value: z.array(treeNode) }),
    z.strictObject({ type: z.literal('compound'), value: z.array(z.tuple([z.string(), treeNode])) }),
  ]),
)
const shallow = z.unknown().refine((json) => isWithin(json, MAX_JSON_DEPTH), 'it is nested too deeply')

const treeEdit = z.strictObject({
  store: z.enum(STORES),
  path: z
    .array(z.union([z.string(), z.int().min(0)]))
    .min(1)
    .max(MAX_DEPTH),
  was: shallow.pipe(treeNode.nullable()),
  value: shallow.pipe(z.union([z.string(), treeNode]).nullable()),
})
export type TreeEdit = z.output<typeof treeEdit>

const chosen = { dimension: dimensionKey, selection: listedSelection }

/** The inputs of the changes, by their kind. */
export const INPUTS = {
  peel: {},
  'peel-one': { dimension: dimensionKey, minInhabited: threshold },
  undo: { id: z.string().max(100) },
  export: chosen,
  delete: chosen,
  paste: {
    ...chosen,
    to: dimensionKey.optional(),
    offset: z.strictObject({ x: chunkCoordinate, z: chunkCoordinate }),
    overwrite: z.boolean().optional(),
  },
  nbt: { dimension: dimensionKey, x: chunkCoordinate, z: chunkCoordinate, edits: z.array(treeEdit).min(1) },
}

const of = <Kind extends keyof typeof INPUTS>(kind: Kind) => z.strictObject({ kind: z.literal(kind) })
/** By `regionKey`: what `countersIn` said when the change was queued. */
const counters = { counters: z.record(z.string(), z.string()).optional() }

export const changeRequest = z.discriminatedUnion('kind', [
  of('peel'),
  of('peel-one').extend(INPUTS['peel-one']),
  of('undo').extend(INPUTS.undo),
  of('export').extend(INPUTS.export),
  of('delete').extend({ ...INPUTS.delete, ...counters }),
  of('paste').extend({ ...INPUTS.paste, ...counters }),
  of('nbt').extend(INPUTS.nbt),
])
export type ChangeRequest = z.output<typeof changeRequest>
export type RequestOf<Kind> = Extract<ChangeRequest, { kind: Kind }>

export function selectionOf({ isInverted = false, regions }: ListedSelection): Selection {
  const selection = { ...emptySelection(), isInverted }
  for (const { slots, ...region } of regions) {
    const name = regionFileName(region)
    const earlier = selection.regions.get(name)
    const set =
      slots === undefined ? new Uint8Array(128).fill(255) : new Uint8Array(Buffer.from(slots, 'base64'))
    selection.regions.set(name, earlier?.map((bits, at) => bits | set[at]!) ?? set)
  }
  return selection
}

export function listSelection({ isInverted, regions }: Selection): ListedSelection {
  return {
    isInverted,
    regions: [...regions].map(([name, set]) => ({
      ...regionOfFileName(name)!,
      ...(set.some((bits) => bits !== 255) && { slots: Buffer.from(set).toString('base64') }),
    })),
  }
}

function isWithin(json: unknown, depth: number): boolean {
  if (typeof json !== 'object' || json === null) return true
  return depth > 0 && Object.values(json).every((child) => isWithin(child, depth - 1))
}
