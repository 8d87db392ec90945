import { IncomingMessage, STATUS_CODES } from 'node:http'
import type { Duplex } from 'node:stream'
import type { WebSocket, WebSocketServer } from 'ws'
import { z } from 'zod'
import { UsageError } from '../codec/errors.ts'
import type { Guard } from './guard.ts'
import { checkInput, describeError, HttpError, parseJson, type Subscriber, type Topic } from './route.ts'
import type { Sockets } from './sockets.ts'

export const SOCKET_PATH = '/api/socket'
const MAX_CLIENTS = 64
const MAX_MESSAGE_BYTES = 16 * 1024
const BEHIND_BYTES = 256 * 1024
const MAX_UNSENT_BYTES = 16 * 2 ** 20

const clientMessage = z.looseObject({ type: z.enum(['subscribe', 'unsubscribe']), topic: z.string() })

interface WebSocketParts {
  topics: readonly Topic[]
  guard: Guard
  sockets: Sockets
  /** Milliseconds in which a ping must be answered. */
  patience: number
}

/**
 * Node hands every request with an `Upgrade` header to the `upgrade` listener. Java's HTTP client and `curl --http2`
 * offer HTTP/2 that way, and expect a plain answer.
 */
export class WebSocketAwareRequest extends IncomingMessage {
  declare private asksToUpgrade: boolean

  get upgrade(): boolean {
    return this.asksToUpgrade && this.headers.upgrade?.toLowerCase() === 'websocket'
  }

  set upgrade(value: boolean) {
    this.asksToUpgrade = value
  }
}

/** Returns the listener for a server's `upgrade` event. No socket is opened without the token. */
export function acceptWebSockets(
  parts: WebSocketParts,
): (request: IncomingMessage, socket: Duplex, head: Buffer) => void {
  const { guard, sockets } = parts
  let loading: Promise<WebSocketServer> | undefined
  return async (request, socket, head) => {
    socket.on('error', () => socket.destroy())
    try {
      guard.checkHost(request)
      guard.checkOrigin(request)
      guard.checkToken(
        request,
        /(?:^|,) *bearer\.([^\s,]+)/.exec(request.headers['sec-websocket-protocol'] ?? '')?.[1],
      )
      if (request.url !== SOCKET_PATH)
        throw new HttpError(404, 'not-found', `the WebSocket is at ${SOCKET_PATH}`)
      sockets.trust(request.socket)
      loading ??= loadServer()
      const server = await loading
      if (server.clients.size >= MAX_CLIENTS)
        throw new HttpError(503, 'too-many-sockets', `${MAX_CLIENTS} WebSockets are open already`)
      server.handleUpgrade(request, socket, head, (client) => serve(client, request, parts))
    } catch (cause) {
      const { status, error } = describeError(cause)
      const head = `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\nContent-Type: application/json`
      socket.end(`${head}\r\n\r\n${JSON.stringify({ error })}`, () => socket.destroy())
    }
  }
}

/** Not before it is needed: most runs of Russet never see a WebSocket. */
async function loadServer(): Promise<WebSocketServer> {
  const { WebSocketServer } = await import('ws')
  return new WebSocketServer({
    noServer: true,
    maxPayload: MAX_MESSAGE_BYTES,
    // The default is the first that was offered, which might be the token.
    handleProtocols: (offered) => offered.has('russet') && 'russet',
  })
}

function serve(
  client: WebSocket,
  request: IncomingMessage,
  { topics, guard, patience }: WebSocketParts,
): void {
  const subscriptions = new Map<string, () => void>()
  const send = (message: object): void => {
    if (client.bufferedAmount > MAX_UNSENT_BYTES) client.terminate()
    else client.send(JSON.stringify(message))
  }
  const unsubscribe = (name: string): void => {
    subscriptions.get(name)?.()
    subscriptions.delete(name)
  }
  const subscribe = (topic: Topic, given: object): void => {
    const input = checkInput(topic.input, given)
    if (topic.isLogged) guard.record(request, `subscribe to ${topic.name} ${JSON.stringify(given)}`)
    const subscriber: Subscriber = {
      get isBehind() {
        return client.bufferedAmount > BEHIND_BYTES
      },
      send,
      end(reason) {
        unsubscribe(topic.name)
        send({ type: 'error', topic: topic.name, ...describeError(reason).error })
      },
    }
    subscriptions.set(topic.name, topic.subscribe(input, subscriber))
  }

  client.on('message', (data) => {
    let name: string | undefined
    try {
      const message = checkInput(clientMessage, parseJson(String(data))) as z.output<typeof clientMessage>
      const { type, topic: wanted, ...given } = message
      name = wanted
      const topic = topics.find((it) => it.name === name)
      if (!topic)
        throw new UsageError('unknown-topic', `the topics are ${topics.map((it) => it.name).join(', ')}`)
      unsubscribe(name)
      if (type === 'subscribe') subscribe(topic, given)
    } catch (error) {
      send({ type: 'error', topic: name, ...describeError(error).error })
    }
  })

  let hasAnswered = true
  const heartbeat = setInterval(() => {
    if (hasAnswered) client.ping()
    else client.terminate()
    hasAnswered = false
  }, patience)
  client.on('pong', () => {
    hasAnswered = true
  })
  // The library has begun to close the socket, with a code that says why.
  client.on('error', () => {})
  client.on('close', () => {
    clearInterval(heartbeat)
    for (const name of subscriptions.keys()) unsubscribe(name)
  })
}
