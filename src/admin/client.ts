import { once } from 'node:events'
import { type IncomingMessage, request } from 'node:http'
import { connect, type Socket } from 'node:net'
import { dirname, resolve } from 'node:path'
import { json } from 'node:stream/consumers'
import type { WebSocket } from 'ws'
import { stateDirIn } from '../app/config/state-dir.ts'
import { messageOf, RussetError, UsageError } from '../codec/errors.ts'
import { printable } from '../codec/wording.ts'
import { readWhereabouts, type Whereabouts } from './address-file.ts'
import type { ApiError, Routes } from './contract.ts'
import { readToken, tokenFileIn } from './token.ts'

const TIMEOUT = 15_000

/** Talks to the Russet that runs with a configuration file. A mistake made in that file since does not matter. */
export class AdminClient {
  readonly #whereabouts: Whereabouts
  readonly #headers: Record<string, string>

  constructor(configFile: string) {
    const stateDir = stateDirIn(dirname(resolve(configFile)))
    this.#whereabouts = readWhereabouts(stateDir)
    this.#headers = { Authorization: `Bearer ${readToken(tokenFileIn(stateDir))}` }
  }

  async call<Name extends keyof Routes>(
    name: Name,
    body?: Routes[Name] extends { request: infer Body } ? Body : never,
  ): Promise<Routes[Name]['response']> {
    const [method, path] = name.split(' ')
    const { status, answer } = await this.#withSocket(async (socket) => {
      const call = request({ method, path, headers: this.#headers, createConnection: () => socket })
      call.end(body && JSON.stringify(body))
      const [response] = (await once(call, 'response')) as [IncomingMessage]
      return { status: response.statusCode, answer: await json(response) }
    })
    if (status === 200) return answer as Routes[Name]['response']
    const { code, message } = (answer as ApiError).error
    throw new (status === 400 ? UsageError : RussetError)(code, printable(message))
  }

  async openWebSocket(): Promise<WebSocket> {
    const { WebSocket } = await import('ws')
    return this.#withSocket(async (socket) => {
      const options = { headers: this.#headers, createConnection: () => socket }
      const webSocket = new WebSocket('ws://localhost/api/socket', options)
      await once(webSocket, 'open')
      return webSocket
    })
  }

  /** Nothing is sent before the certificate has proved to be the one that Russet noted. */
  async #withSocket<T>(use: (socket: Socket) => Promise<T>): Promise<T> {
    const { address, fingerprint } = this.#whereabouts
    const tls = fingerprint === undefined ? undefined : await import('node:tls')
    const secure = tls?.connect({ ...address, rejectUnauthorized: false })
    const socket = secure ?? connect(address)
    socket.setTimeout(TIMEOUT, () => socket.destroy(new Error('it does not answer')))
    try {
      await once(socket, secure ? 'secureConnect' : 'connect')
      if (secure?.getPeerCertificate().fingerprint256 !== fingerprint)
        throw new Error('the certificate is not its own')
      return await use(socket)
    } catch (cause) {
      socket.destroy()
      const reason = `cannot reach Russet on port ${address.port} of ${address.host}: ${printable(messageOf(cause))}`
      throw new RussetError('unreachable', reason, { cause })
    }
  }
}
