import { ProtocolError } from '../../protocol/errors.ts'
import {
  type LegacyRequest,
  legacyRequestIn,
  writeLegacyKick,
  writeLegacyStatus,
} from '../../protocol/legacy-ping.ts'
import { readProxyHeader, startsLikeProxyHeader } from '../addresses/proxy-protocol.ts'
import type { Preamble } from '../connection.ts'
import type { Client } from './client.ts'

/** How long the start of a handshake may stand alone before it counts as an old client's ping. */
const LEGACY_SILENCE_MS = 250

/** Reads what may come before the handshake: a PROXY protocol header, and then a ping from before 1.7. */
export class Opening implements Preamble {
  readonly #client: Client
  #expectsHeader: boolean
  #bytes: Buffer = Buffer.alloc(0)
  #silence: NodeJS.Timeout | undefined
  #isAnswering = false

  constructor(client: Client) {
    this.#client = client
    this.#expectsHeader = client.context.trusted.includes(client.address)
    if (!this.#expectsHeader) client.takeSeat()
  }

  get owesAnswer(): boolean {
    return this.#isAnswering || this.#silence !== undefined
  }

  onBytes(chunk: Buffer): Buffer | undefined {
    if (this.#isAnswering) return undefined
    clearTimeout(this.#silence)
    this.#silence = undefined
    this.#bytes = Buffer.concat([this.#bytes, chunk])
    if (this.#expectsHeader && !this.#readHeader()) return undefined
    const bytes = this.#bytes
    if (startsLikeProxyHeader(bytes)) {
      const reason = 'sent a PROXY protocol header, but is not in network.trustedProxies'
      throw new ProtocolError('bad-proxy-header', reason)
    }
    const request = legacyRequestIn(bytes)
    if (!request) return bytes.length < 2 ? undefined : bytes
    if (request === 'ping-1.6' || request === 'login') this.#answer(request)
    else this.#silence = setTimeout(() => this.#answer(request), LEGACY_SILENCE_MS)
    return undefined
  }

  #readHeader(): boolean {
    const header = readProxyHeader(this.#bytes)
    if (!header) return false
    this.#expectsHeader = false
    this.#bytes = this.#bytes.subarray(header.length)
    if (header.endpoints) this.#client.endpoints = header.endpoints
    this.#client.takeSeat()
    return !this.#client.isClosed
  }

  #answer(request: LegacyRequest): void {
    const client = this.#client
    this.#isAnswering = true
    if (client.isClosed || client.refusal) client.close()
    else if (request === 'login') client.closeWith(writeLegacyKick('This server needs a newer Minecraft.'))
    else {
      void client.context.serverList.legacyStatus(client.address).then((status) => {
        if (status) client.closeWith(writeLegacyStatus(request, status))
        else client.close()
      })
    }
  }
}
