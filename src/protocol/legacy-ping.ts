// What clients before 1.7, and the monitoring tools that still imitate them, send in place of a handshake.

const PING = 0xfe
const PLUGIN_MESSAGE = 0xfa
const LOGIN = 0x02
const KICK = 0xff
/** What later servers give as their protocol, so that no old client thinks it can join. */
const NO_LEGACY_PROTOCOL = 127
/** An old client reads no longer a text. */
const MAX_TEXT_LENGTH = 256

export type LegacyRequest = 'ping-1.3' | 'ping-1.4' | 'ping-1.6' | 'login'

export interface LegacyStatus {
  version: string
  /** With § codes. */
  motd: string
  online: number
  max: number
}

/**
 * What a connection's first bytes are, if they come from before 1.7. The pings of 1.3 and 1.4 are also how
 * some handshakes start, and count only if nothing follows.
 */
export function legacyRequestIn(bytes: Buffer): LegacyRequest | undefined {
  if (bytes[0] === LOGIN) return bytes[1] ? 'login' : undefined
  if (bytes[0] !== PING) return undefined
  if (bytes.length === 1) return 'ping-1.3'
  if (bytes[1] !== 1) return undefined
  if (bytes.length === 2) return 'ping-1.4'
  return bytes[2] === PLUGIN_MESSAGE ? 'ping-1.6' : undefined
}

export function writeLegacyStatus(request: LegacyRequest, status: LegacyStatus): Buffer {
  const { version, online, max } = status
  const [separator, motd, before] =
    request === 'ping-1.3'
      ? ['§', status.motd.replace(/§.?/gs, ''), []]
      : ['\0', status.motd, ['§1', NO_LEGACY_PROTOCOL, version.slice(0, 64)]]
  const join = (text: string): string => [...before, text, online, max].join(separator)
  return writeLegacyKick(join(motd.replace(/[\0\n]/g, ' ').slice(0, MAX_TEXT_LENGTH - join('').length)))
}

export function writeLegacyKick(text: string): Buffer {
  const units = Buffer.from(text, 'utf16le').swap16()
  return Buffer.concat([Buffer.of(KICK, text.length >> 8, text.length & 0xff), units])
}
