// The admin API in this process, and Node's own HTTP client and the ws package to talk to it.
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import http from 'node:http'
import https from 'node:https'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { expect, onTestFinished } from 'vitest'
import { WebSocket } from 'ws'
import { ConsoleBacklog } from '../../src/admin/console-backlog.ts'
import { serveWrapper } from '../../src/admin/serve-wrapper.ts'
import { loadConfig } from '../../src/app/config/load.ts'
import { Wrapper } from '../../src/app/wrapper.ts'
import { wrappedFolder } from './russet-run.ts'
import { eventually, recordingLog } from './wrapped.ts'

/** `call('POST /api/restart', body, { headers })`. A header that is `undefined` is left out. */
export function clientOf(url, token) {
  async function call(route, body = undefined, { headers, ...options } = {}) {
    const [method, path] = route.split(' ')
    const all = Object.entries({ authorization: `Bearer ${token}`, ...headers }).filter(([, value]) => value)
    const settings = { method, path, headers: Object.fromEntries(all), agent: false, ...options }
    const request = (url.startsWith('https') ? https : http).request(url, settings)
    request.on('error', () => {}).end(typeof body === 'object' ? JSON.stringify(body) : body)
    const [response] = await once(request, 'response')
    const answer = await text(response)
    const isJson = response.headers['content-type']?.startsWith('application/json')
    return {
      status: response.statusCode,
      headers: response.headers,
      body: isJson ? JSON.parse(answer) : answer,
    }
  }

  /** Signs in as a browser does. Rejects with the status of a refusal. */
  async function openSocket({
    protocols = ['russet', `bearer.${token}`],
    path = '/api/socket',
    ...options
  } = {}) {
    const socket = new WebSocket(url.replace('http', 'ws') + path, protocols, options)
    const messages = []
    socket.on('message', (data) => messages.push(JSON.parse(data)))
    onTestFinished(() => socket.terminate())
    await once(socket, 'open')
    const send = (message) => socket.send(JSON.stringify(message))
    const gets = (wanted) =>
      eventually(() => expect(messages).toContainEqual(expect.objectContaining(wanted)))
    return { socket, messages, send, gets }
  }
  return { call, openSocket }
}

/** What `russet run` is without its terminal, once the server is running. */
export async function startAdmin(settings = {}, files = {}) {
  const dir = wrappedFolder({ admin: { listen: '127.0.0.1:0' }, ...settings }, files)
  const { config } = loadConfig(join(dir, 'russet.yml'), {})
  const log = recordingLog()
  const backlog = new ConsoleBacklog()
  const wrapper = new Wrapper(config, backlog.overhear(log, 'info'), (line) =>
    backlog.add('server', 'info', line),
  )
  const stopped = wrapper.run()
  const running = { config, wrapper, backlog }
  const server = await serveWrapper(running, log)
  onTestFinished(async () => {
    wrapper.shutDown()
    await stopped
    await server?.close()
  })
  const reaches = (phase) => eventually(() => expect(wrapper.parts.cycle.phase).toBe(phase))
  await reaches('running')
  const token = server && readFileSync(join(dir, '.russet/admin-token'), 'utf8').trim()
  return {
    ...clientOf(server?.url, token),
    dir,
    log,
    running,
    server,
    token,
    reaches,
    port: wrapper.listen.port,
  }
}
