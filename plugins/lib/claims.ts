import { join } from 'node:path'
import { type Host, z } from 'russet/plugin'
import { acrossReloads } from './across-reloads.ts'
import { createQueue, readState, writeState } from './state-file.ts'

export const MAX_RADIUS = 32

export const Dimension = z
  .string()
  .regex(/^([a-z0-9_.-]+:[a-z0-9_./-]+|DIM-?\d+)$/, 'expected a dimension such as minecraft:overworld')

const Claim = z.strictObject({
  uuid: z.string().toLowerCase(),
  name: z.string(),
  dimension: Dimension,
  x: z.int(),
  z: z.int(),
  radius: z.int().min(0).max(MAX_RADIUS),
})
const ClaimFile = z.strictObject({
  version: z.literal(1, 'this release of Russet reads only version 1'),
  claims: z.array(Claim),
})

/** A square of chunks around the one at x and z. */
export type Claim = z.infer<typeof Claim>

/** Nothing is cached, so an edit by hand counts at once, and a damaged file is never written over. */
export class ClaimStore {
  readonly #path: string
  readonly #inTurn: ReturnType<typeof createQueue>

  constructor(host: Host) {
    this.#path = join(host.dataDir, 'claims.json')
    this.#inTurn = acrossReloads(host, 'claims', createQueue)
  }

  read(): Promise<Claim[]> {
    return this.#inTurn(() => this.#read())
  }

  /** Resolves to the edit's answer once the claims that it gave, if any, are on disk. */
  update(edit: (claims: Claim[]) => { answer: string; claims?: Claim[] }): Promise<string> {
    return this.#inTurn(async () => {
      const { answer, claims } = edit(await this.#read())
      if (claims) await writeState(this.#path, { version: 1, claims })
      return answer
    })
  }

  async #read(): Promise<Claim[]> {
    return (await readState(this.#path, ClaimFile))?.claims ?? []
  }
}

export function areaOf({ x, z, radius }: Claim): Record<'minX' | 'minZ' | 'maxX' | 'maxZ', number> {
  return { minX: x - radius, minZ: z - radius, maxX: x + radius, maxZ: z + radius }
}

/** Where claims overlap, a chunk counts once. */
export function countChunks(claims: Claim[]): number {
  const chunks = new Set<string>()
  for (const claim of claims) {
    const { minX, minZ, maxX, maxZ } = areaOf(claim)
    for (let x = minX; x <= maxX; x++)
      for (let z = minZ; z <= maxZ; z++) chunks.add(`${claim.dimension} ${x} ${z}`)
  }
  return chunks.size
}
