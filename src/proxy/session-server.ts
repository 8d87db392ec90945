import { z } from 'zod'
import { messageOf, RussetError } from '../protocol/errors.ts'
import { isValidName } from '../protocol/login.ts'
import { dashedUuid } from '../protocol/wire.ts'

const MAX_ANSWER_BYTES = 256 * 1024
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
    .default([]),
})

/** An account, as the session server describes it. */
export type Profile = z.infer<typeof profileSchema>

/** The account that announced this login, or undefined if none did. Throws if there is no clear answer. */
export async function hasJoined(
  sessionServer: string,
  login: { username: string; serverId: string },
  timeoutMs: number,
): Promise<Profile | undefined> {
  const url = `${sessionServer.replace(/\/+$/, '')}/session/minecraft/hasJoined?${new URLSearchParams(login)}`
  try {
    const response = await fetch(url, { redirect: 'error', signal: AbortSignal.timeout(timeoutMs) })
    const body = await readBody(response)
    if (NOT_JOINED_STATUSES.includes(response.status)) return undefined
    if (response.status !== 200) throw new Error(`HTTP status ${response.status}`)
    return body === '' ? undefined : parseProfile(body)
  } catch (error) {
    // fetch hides what happened to the connection behind "fetch failed".
    const cause = error instanceof Error && error.cause ? error.cause : error
    const reason = `the session server gave no usable answer: ${messageOf(cause)}`
    throw new RussetError('session-server-failed', reason, { cause })
  }
}

async function readBody(response: Response): Promise<string> {
  const chunks: Uint8Array[] = []
  let length = 0
  for await (const chunk of response.body ?? []) {
    length += chunk.length
    if (length > MAX_ANSWER_BYTES) throw new Error(`more than ${MAX_ANSWER_BYTES} bytes`)
    chunks.push(chunk)
  }
  return Buffer.concat(chunks).toString('utf8')
}

function parseProfile(body: string): Profile {
  try {
    return profileSchema.parse(JSON.parse(body))
  } catch {
    throw new Error('not a profile with a valid id and name')
  }
}
