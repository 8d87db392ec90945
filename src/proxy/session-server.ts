import { z } from 'zod'
import { messageOf, RussetError } from '../protocol/errors.ts'
import { isValidName } from '../protocol/login.ts'
import { dashedUuid, type ProfileProperty } from '../protocol/wire.ts'

export const HAS_JOINED_PATH = '/session/minecraft/hasJoined'
const MAX_BODY_BYTES = 256 * 1024
/** Mojang says no with 204, and compatible services with the others. */
const NOT_JOINED_STATUSES = [204, 401, 403]

const profileSchema = z.object({
  id: z
    .string()
    .transform((id) => id.replaceAll('-', '').toLowerCase())
    .pipe(z.string().regex(/^[0-9a-f]{32}$/))
    .transform(dashedUuid),
  name: z.string().refine(isValidName),
  properties: z
    .array(z.object({ name: z.string(), value: z.string(), signature: z.string().nullish() }))
    .nullish()
    .transform((properties): ProfileProperty[] =>
      (properties ?? []).map(({ signature, ...rest }) => (signature ? { ...rest, signature } : rest)),
    ),
})

/** An account, as the session server describes it. */
export type Profile = z.infer<typeof profileSchema>

export interface Answer {
  status: number
  body: Buffer
}

/** The account that announced this login, or undefined if none did. Throws if there is no clear answer. */
export async function hasJoined(
  sessionServer: string,
  login: { username: string; serverId: string; ip?: string },
  timeoutMs: number,
): Promise<Profile | undefined> {
  const url = urlOn(sessionServer, `${HAS_JOINED_PATH}?${new URLSearchParams(login)}`)
  try {
    const { status, body } = await ask(url, timeoutMs)
    if (NOT_JOINED_STATUSES.includes(status)) return undefined
    if (status !== 200) throw new Error(`HTTP status ${status}`)
    return body.length === 0 ? undefined : parseProfile(body.toString('utf8'))
  } catch (cause) {
    const reason = `the session server gave no usable answer: ${messageOf(cause)}`
    throw new RussetError('session-server-failed', reason, { cause })
  }
}

export function urlOn(host: string, path: string): string {
  return host.replace(/\/+$/, '') + path
}

/** One request to an account service, bounded in time and size. It follows no redirect. */
export async function ask(url: string, timeoutMs: number, request: RequestInit = {}): Promise<Answer> {
  try {
    const response = await fetch(url, {
      ...request,
      redirect: 'error',
      signal: AbortSignal.timeout(timeoutMs),
    })
    return { status: response.status, body: await readBody(response.body ?? []) }
  } catch (error) {
    // fetch hides what happened to the connection behind "fetch failed".
    throw error instanceof Error && error.cause ? error.cause : error
  }
}

export async function readBody(body: AsyncIterable<Uint8Array> | Uint8Array[]): Promise<Buffer> {
  const chunks: Uint8Array[] = []
  let length = 0
  for await (const chunk of body) {
    length += chunk.length
    if (length > MAX_BODY_BYTES) throw new Error(`more than ${MAX_BODY_BYTES} bytes`)
    chunks.push(chunk)
  }
  return Buffer.concat(chunks)
}

function parseProfile(body: string): Profile {
  try {
    return profileSchema.parse(JSON.parse(body))
  } catch {
    throw new Error('not a profile with a valid id and name')
  }
}
