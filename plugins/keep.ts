import { definePlugin, type Player, z } from 'russet/plugin'
import { areaOf, type Claim, ClaimStore, countChunks, Dimension, MAX_RADIUS } from './lib/claims.ts'
import { NUMBERED_DIMENSIONS, providePosition, trustedChunk } from './lib/position.ts'

const Config = z
  .strictObject({
    quota: z.int().min(1).max(10_000).default(100),
    radius: z.int().min(0).max(MAX_RADIUS).default(1),
    everyone: z.boolean().default(true),
    dimensions: z.array(Dimension).default([...NUMBERED_DIMENSIONS.values()]),
  })
  .refine(({ quota, radius }) => (2 * radius + 1) ** 2 <= quota, {
    path: ['radius'],
    message: 'a square of this radius has more chunks than the quota',
  })
  .prefault({})

const PLACE_UNKNOWN = 'It is not certain where you are. Get off any vehicle, or else leave and join again.'

export default definePlugin({
  name: 'keep',
  config: Config,
  async setup(host) {
    const { quota, radius: defaultRadius, everyone, dimensions } = host.config
    const permission = everyone ? false : 'command.keep'
    const store = new ClaimStore(host)
    const Position = providePosition(host, 'keep-position')

    // Trouble with the file is never thrown: a plugin that keeps failing is switched off until a reload.
    const logFailure = (error: Error) => host.log.error(error.message)
    async function answer(player: Player, work: Promise<string>): Promise<void> {
      try {
        for (const line of (await work).split('\n')) player.sendMessage(line)
      } catch (error) {
        logFailure(error as Error)
        player.sendMessage({ text: 'The claims cannot be read or saved. Tell an operator.', color: 'red' })
      }
    }

    function placeOf(player: Player): Pick<Claim, 'dimension' | 'x' | 'z'> | undefined {
      const position = player.get(Position)
      const chunk = trustedChunk(position)
      return chunk && position.dimension ? { dimension: position.dimension, ...chunk } : undefined
    }

    host.on('beforePeel', async (peel) => {
      try {
        for (const claim of await store.read()) peel.protect(claim.dimension, areaOf(claim))
      } catch (error) {
        peel.skip((error as Error).message)
      }
    })

    host.command({
      name: 'keep',
      description: 'Protects the chunks around you from being regenerated',
      args: { radius: { type: 'integer', optional: true, min: 0, max: MAX_RADIUS } },
      permission,
      run({ player, args: { radius = defaultRadius }, reply }) {
        const place = placeOf(player)
        if (!place) return reply(PLACE_UNKNOWN)
        // A claim in a world that is later deleted, such as a minigame's, would fail every peel.
        if (!dimensions.includes(place.dimension))
          return reply(`Chunks cannot be kept in ${place.dimension}.`)
        const claim = { uuid: player.uuid, name: player.name, ...place, radius }
        return answer(
          player,
          store.update((claims) => add(claims, claim, quota)),
        )
      },
    })
    host.command({
      name: 'keep list',
      description: 'Lists your claims',
      permission,
      run: ({ player }) =>
        answer(
          player,
          store.read().then((claims) => list(ownedBy(player, claims), quota)),
        ),
    })
    host.command({
      name: 'keep release',
      description: 'Gives up a claim from your list, or those you are in',
      args: { number: { type: 'integer', optional: true, min: 1 } },
      permission,
      run({ player, args: { number }, reply }) {
        const place = placeOf(player)
        if (number === undefined && !place) return reply(PLACE_UNKNOWN)
        const isMeant = (claim: Claim, index: number) =>
          number ? index + 1 === number : covers(claim, place!)
        const none = number ? `You have no claim number ${number}.` : 'You have no claim here.'
        return answer(
          player,
          store.update((claims) => remove(claims, ownedBy(player, claims).filter(isMeant), none)),
        )
      },
    })
    host.command({
      name: 'keep revoke',
      description: "Removes all of a player's claims",
      args: { name: 'word' },
      run({ player, args: { name } }) {
        const isMeant = (claim: Claim) => claim.name === name || claim.uuid === name
        return answer(
          player,
          store.update((claims) => remove(claims, claims.filter(isMeant), `${name} has no claims.`)),
        )
      },
    })

    await store.read().catch(logFailure)
  },
})

function add(claims: Claim[], claim: Claim, quota: number): { answer: string; claims?: Claim[] } {
  const own = ownedBy(claim, claims)
  const before = countChunks(own)
  const after = countChunks([...own, claim])
  if (after === before) return { answer: 'You keep these chunks already.' }
  if (after > quota) {
    return {
      answer: `That would make ${after} chunks, and you may keep ${quota}. Try a smaller radius, or /keep release.`,
    }
  }
  return {
    answer: `Keeping ${describe(claim)}. You keep ${after} of ${quota} chunks.`,
    claims: [...claims, claim],
  }
}

function remove(claims: Claim[], gone: Claim[], none: string): { answer: string; claims?: Claim[] } {
  if (gone.length === 0) return { answer: none }
  const answer = gone.map((claim) => `Released ${describe(claim)}.`).join('\n')
  return { answer, claims: claims.filter((claim) => !gone.includes(claim)) }
}

function list(own: Claim[], quota: number): string {
  const lines = own.map((claim, index) => `${index + 1}: ${describe(claim)}`)
  return [...lines, `You keep ${countChunks(own)} of ${quota} chunks.`].join('\n')
}

function ownedBy({ uuid }: { uuid: string }, claims: Claim[]): Claim[] {
  return claims.filter((claim) => claim.uuid === uuid)
}

function covers(claim: Claim, { dimension, x, z }: Pick<Claim, 'dimension' | 'x' | 'z'>): boolean {
  return (
    claim.dimension === dimension && Math.max(Math.abs(claim.x - x), Math.abs(claim.z - z)) <= claim.radius
  )
}

/** In blocks, which is what players see. */
function describe(claim: Claim): string {
  const { minX, minZ, maxX, maxZ } = areaOf(claim)
  return `x ${minX * 16} to ${maxX * 16 + 15}, z ${minZ * 16} to ${maxZ * 16 + 15} in ${claim.dimension}`
}
