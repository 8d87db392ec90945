// The handshake and status packets are the same in every version, so they need no packet table.
import { ProtocolError, unexpectedPacket } from './errors.ts'
import type { Frame } from './frame.ts'
import { WireWriter } from './wire.ts'

const HANDSHAKE_ID = 0
/** A request and its response share an id. */
export const STATUS_ID = 0
export const PING_ID = 1
const INTENTS = ['status', 'login', 'transfer'] as const
/** Longer than any DNS name, as some DDoS filters append a signed address to it. */
const HOST_NAME = /^[^\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]{0,1024}(?:\0|$)/u
const FORGE_MARKER = /\0(?:FML[23]?\0|FORGE\d{0,3})$/

export interface Handshake {
  protocol: number
  /** As sent. Mod loaders and other proxies append data to the name, after a NUL. */
  host: string
  port: number
  intent: (typeof INTENTS)[number]
}

export function readHandshake(frame: Frame): Handshake {
  if (frame.id !== HANDSHAKE_ID) throw unexpectedPacket(frame.id)
  const reader = frame.fields()
  const address = { protocol: reader.varInt(), host: reader.string(), port: reader.u16() }
  const number = reader.varInt()
  const intent = INTENTS[number - 1]
  if (!intent) throw new ProtocolError('bad-intent', `the handshake asks for the unknown state ${number}`)
  if (!HOST_NAME.test(address.host))
    throw new ProtocolError('bad-host', 'the host name is too long, or holds a control character')
  reader.expectEnd()
  return { ...address, intent }
}

export function writeHandshake({ protocol, host, port, intent }: Handshake): Buffer {
  const writer = WireWriter.packet(HANDSHAKE_ID).varInt(protocol).string(host).u16(port)
  return writer.varInt(INTENTS.indexOf(intent) + 1).finish()
}

/** The host without appended data, apart from Forge's marker. */
export function withoutForwardingData(host: string): string {
  return host.split('\0', 1)[0] + (FORGE_MARKER.exec(host)?.[0] ?? '')
}

/** Whether the host carries what BungeeCord or Floodgate appends, or anything else but Forge's marker. */
export function hasForwardingData(host: string): boolean {
  return withoutForwardingData(host) !== host
}
