// Where a server finds its account services: host properties up to 26.2, and a discovery document from 26.3.
import { z } from 'zod'
import { ask, HAS_JOINED_PATH, urlOn } from '../session-server.ts'

/** By the middle of their names: `session` is `minecraft.api.session.host`. */
export const MOJANG_HOSTS = {
  auth: 'https://authserver.mojang.com',
  account: 'https://api.mojang.com',
  session: 'https://sessionserver.mojang.com',
  services: 'https://api.minecraftservices.com',
  profiles: 'https://api.mojang.com',
  discovery: 'https://discovery.minecraftservices.com/minecraft/client',
}

export type AccountHosts = typeof MOJANG_HOSTS

const documentSchema = z.looseObject({
  discovery: z.looseObject({
    session: z.looseObject({ endpoints: z.looseObject({ verify: z.looseObject({ uri: z.string() }) }) }),
  }),
})

export type DiscoveryDocument = z.infer<typeof documentSchema>

/** The document that the server would have read without Russet. Throws if the operator's own cannot be had. */
export async function discover(hosts: AccountHosts, timeoutMs: number): Promise<DiscoveryDocument> {
  if (hosts.discovery !== MOJANG_HOSTS.discovery) return download(hosts.discovery, timeoutMs)
  if (hosts.session !== MOJANG_HOSTS.session) return documentOf(hosts)
  return download(hosts.discovery, timeoutMs).catch(() => documentOf(hosts))
}

async function download(url: string, timeoutMs: number): Promise<DiscoveryDocument> {
  const { status, body } = await ask(url, timeoutMs)
  if (status !== 200) throw new Error(`HTTP status ${status}`)
  const document = documentSchema.safeParse(JSON.parse(body.toString('utf8')))
  if (!document.success) throw new Error('not a discovery document')
  return document.data
}

/** The endpoints that a dedicated server uses. */
function documentOf({ session, services, profiles }: AccountHosts): DiscoveryDocument {
  const at = (host: string, path: string): { uri: string } => ({ uri: urlOn(host, path) })
  const validUris = ['https', 'http'].map(
    (scheme) => `${scheme}://textures.minecraft.net/texture/{textureId}`,
  )
  return {
    environment: 'prod',
    product: 'minecraft',
    discovery: {
      authentication: { endpoints: { getPublicKeys: at(services, '/publickeys') } },
      session: {
        endpoints: {
          verify: at(session, HAS_JOINED_PATH),
          join: at(session, '/session/minecraft/join'),
          getProfileById: at(session, '/session/minecraft/profile/{profileId}'),
        },
      },
      profiles: {
        endpoints: {
          getManyByName: at(profiles, '/profiles/minecraft'),
          getByName: at(profiles, '/users/profiles/minecraft/{name}'),
          getTexture: { validUris },
        },
      },
      player: { endpoints: {} },
      telemetry: { endpoints: {} },
    },
  }
}
