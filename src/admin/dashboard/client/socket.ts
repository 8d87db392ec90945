import { messageOf } from '../../../codec/errors.ts'
import type { ClientMessage, ServerMessage, Status } from '../../contract.ts'
import { statusWith, urlOf } from './api.ts'
import { Store } from './store.ts'

type Subscription = Extract<ClientMessage, { type: 'subscribe' }>
type Listener = (message: ServerMessage) => void

const RETRY_DELAYS = [250, 1000, 2000, 3000, 5000]
const HEARTBEAT = 10_000
const STATUS: Subscription = { type: 'subscribe', topic: 'status' }

export const link = new Store<{ state: 'connecting' | 'up' | 'down'; reason?: string | undefined }>({
  state: 'connecting',
})
/** The last that was heard. */
export const status = new Store<Status | undefined>(undefined)

const subscriptions = new Map<string, { request: Subscription; listener: Listener }>()
let socket: WebSocket | undefined

/** Lasts through reconnections, until the returned function is called. A topic has one listener at a time. */
export function subscribe(request: Subscription, listener: Listener): () => void {
  const { topic } = request
  subscriptions.set(topic, { request, listener })
  say(request)
  return () => {
    if (subscriptions.get(topic)?.listener !== listener) return
    subscriptions.delete(topic)
    say({ type: 'unsubscribe', topic })
  }
}

export async function stayConnected(token: string, signal: AbortSignal): Promise<void> {
  link.set({ state: 'connecting' })
  status.set(undefined)
  for (let failures = 0; ; failures++) {
    let reason: string | undefined
    try {
      // Asked first, because a refused WebSocket does not tell a browser why.
      const answer = await statusWith(token)
      if (signal.aborted) return
      status.set(answer)
      await converse(token, signal)
    } catch (error) {
      reason = messageOf(error)
    }
    if (signal.aborted) return
    if (link.value.state === 'up') failures = 0
    link.set({ state: 'down', reason })
    await new Promise((resolve) => setTimeout(resolve, RETRY_DELAYS[failures] ?? RETRY_DELAYS.at(-1)))
    if (signal.aborted) return
  }
}

/** Resolves when the socket has closed or gone silent. */
function converse(token: string, signal: AbortSignal): Promise<void> {
  const url = urlOf('/api/socket').href.replace(/^http/, 'ws')
  const opened = new WebSocket(url, ['russet', `bearer.${token}`])
  socket = opened
  return new Promise((resolve) => {
    // A link that died with a laptop's sleep never closes. Subscribing again asks for a sign of life.
    let wasHeard = false
    const heartbeat = setInterval(() => {
      if (wasHeard) say(STATUS)
      else end()
      wasHeard = false
    }, HEARTBEAT)

    function end() {
      clearInterval(heartbeat)
      signal.removeEventListener('abort', end)
      opened.onclose = opened.onmessage = null
      opened.close()
      resolve()
    }

    signal.addEventListener('abort', end)
    opened.onclose = end
    opened.onopen = () => {
      say(STATUS)
      for (const { request } of subscriptions.values()) say(request)
    }
    opened.onmessage = ({ data }) => {
      wasHeard = true
      if (link.value.state !== 'up') link.set({ state: 'up' })
      deliver(JSON.parse(data))
    }
  })
}

function deliver(message: ServerMessage): void {
  if (message.type === 'status') status.set(message.status)
  else subscriptions.get(message.type === 'error' ? (message.topic ?? '') : message.type)?.listener(message)
}

function say(message: ClientMessage): void {
  if (socket?.readyState === WebSocket.OPEN) socket.send(JSON.stringify(message))
}
