import { z } from 'zod'
import type { MinecraftProxy } from '../../proxy/proxy.ts'
import type { Done, PlayerInfo } from '../contract.ts'
import { HttpError, type RouteGroup, route } from '../route.ts'
import type { Running } from './running.ts'

export const playerName = z.string().min(1).max(64)

export function playerRoutes({ wrapper }: Running): RouteGroup {
  const { proxy } = wrapper.parts
  return {
    routes: [
      route({ method: 'GET', path: '/api/players', handle: () => ({ players: playersOf(proxy) }) }),
      route({
        method: 'POST',
        path: '/api/players/kick',
        input: z.strictObject({ name: playerName, reason: z.string().max(1000).optional() }),
        // At the proxy, which also reaches a held player, and gives the console no text to misread.
        handle({ name, reason }): Done {
          const clients = named(proxy.playerClients, name)
          if (clients.length === 0) throw noSuchPlayer(name)
          for (const client of clients) client.disconnect({ text: reason?.trim() || 'Kicked by an operator' })
          return { message: `${clients[0]!.name} is kicked` }
        },
      }),
    ],
  }
}

export function playersOf(proxy: MinecraftProxy): PlayerInfo[] {
  return proxy.playerClients.map(({ name, player, address, protocol, isRelayed, connectedAt }) => ({
    name: name!,
    uuid: player?.uuid ?? null,
    address,
    protocol,
    isInspected: !isRelayed,
    isHeld: player?.isHeld ?? false,
    connectedAt: new Date(connectedAt).toISOString(),
  }))
}

/** In any case, unless that is what tells two players apart, as it can on an offline-mode server. */
export function named<T extends { name: string | undefined }>(players: T[], name: string): T[] {
  const exact = players.filter((it) => it.name === name)
  return exact.length > 0 ? exact : players.filter((it) => it.name?.toLowerCase() === name.toLowerCase())
}

export function noSuchPlayer(name: string): HttpError {
  return new HttpError(404, 'no-such-player', `${name} is not connected`)
}
