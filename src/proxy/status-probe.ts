import { z } from 'zod'
import { messageOf, RussetError, unexpectedPacket } from '../protocol/errors.ts'
import { MAX_FRAME_LENGTH } from '../protocol/frame.ts'
import { type Handshake, STATUS_ID } from '../protocol/handshake.ts'
import { WireReader, WireWriter } from '../protocol/wire.ts'
import { connectToBackend } from './backend/connect.ts'
import type { Address, ServerAddress } from './options.ts'

/** By convention, the protocol of a client that wants to find out the server's. */
export const ANY_PROTOCOL = -1

const objectSchema = z.looseObject({})
const statusSchema = z.object({
  version: z.object({ name: z.string(), protocol: z.number() }).optional().catch(undefined),
  players: z.object({ online: z.number(), max: z.number() }).optional().catch(undefined),
  /** A string or a text component. */
  description: z.unknown().optional(),
})

/** A part that the server left out or garbled is undefined. */
export type ServerStatus = z.infer<typeof statusSchema>

/** Asks a server what it shows in the server list. */
export async function probeStatus(address: ServerAddress, timeoutMs: number): Promise<ServerStatus> {
  const handshake: Handshake = { ...address, protocol: ANY_PROTOCOL, intent: 'status' }
  const packet = await requestStatus(address, handshake, timeoutMs)
  try {
    return parseStatus(packet)
  } catch (cause) {
    throw new RussetError('bad-status', 'the status is not a JSON object', { place: placeOf(address), cause })
  }
}

/** Whether the server accepts connections, which a stopping one no longer does. */
export async function isListening(address: ServerAddress, timeoutMs: number): Promise<boolean> {
  const handshake: Handshake = { ...address, protocol: ANY_PROTOCOL, intent: 'status' }
  try {
    const connection = await connectToBackend(address, handshake, { backend: timeoutMs, stall: timeoutMs })
    connection.close()
    return true
  } catch {
    return false
  }
}

export function parseStatus(packet: Buffer): ServerStatus {
  return statusSchema.parse(splitStatus(packet).json)
}

/** Mods exceed the game's limit on the text, and append bytes to it. */
export function splitStatus(packet: Buffer): { json: Record<string, unknown>; appended: Buffer } {
  const reader = new WireReader(packet)
  reader.varInt()
  const json = objectSchema.parse(JSON.parse(reader.string(MAX_FRAME_LENGTH)))
  return { json, appended: reader.take(reader.remaining) }
}

export function writeStatus(json: object): WireWriter {
  return WireWriter.packet(STATUS_ID).string(JSON.stringify(json))
}

/** The server's Status Response packet, unread. */
export async function requestStatus(
  address: ServerAddress,
  handshake: Handshake,
  timeoutMs: number,
): Promise<Buffer> {
  const started = performance.now()
  let response: Buffer | undefined
  let cause: unknown
  try {
    const connection = await connectToBackend(address, handshake, { backend: timeoutMs, stall: timeoutMs })
    connection.setDeadline(Math.max(0, timeoutMs - (performance.now() - started)), 'to answer')
    connection.setHandler({
      state: 'status',
      onFrame(frame) {
        if (frame.id !== STATUS_ID) throw unexpectedPacket(frame.id)
        response = frame.packet()
        connection.close()
      },
    })
    connection.send(WireWriter.packet(STATUS_ID).finish())
    cause = await connection.closed
  } catch (error) {
    cause = error
  }
  if (response) return response
  const reason = `no status: ${cause ? messageOf(cause) : 'the server hung up'}`
  throw new RussetError('no-status', reason, { place: placeOf(address), cause })
}

function placeOf({ host, port }: Address): string {
  return `${host}:${port}`
}
