// What can stand between the benchmark's players and its server.
import assert from 'node:assert'
import { type ChildProcess, spawn } from 'node:child_process'
import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { freePort } from '../../dist/server/launch.js'
import { startHaproxy } from '../../test/support/haproxy.js'
import { RUSSET } from '../support/measure.ts'
import { VERSION } from './traffic.ts'

export interface Place {
  /** An empty folder. */
  dir: string
  sessionPort: number
}

export interface Running {
  port: number
  /** The process that is measured, and then any others that are to be stopped with it. */
  processes: ChildProcess[]
}

export interface Subject {
  name: string
  start(place: Place): Promise<Running>
}

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url))
const SERVER = [process.execPath, here('../../node_modules/jiti/lib/jiti-cli.mjs'), here('server.ts')]

/** `russet run` around the benchmark's server. `settings` are added to its russet.yml, as plugins would be. */
export function russet(name: string, mode: 'inspect' | 'relay', settings: object = {}): Subject {
  return {
    name,
    async start({ dir, sessionPort }) {
      const port = await freePort('127.0.0.1')
      const sessionServer = `http://127.0.0.1:${sessionPort}`
      // A relay never looks at the bytes, and unencrypted they can be sent fast enough to keep it busy.
      const isOnline = mode === 'inspect'
      const config = {
        listen: `127.0.0.1:${port}`,
        admin: { listen: 'off' },
        server: { command: SERVER, args: isOnline ? ['--sessions', sessionServer] : [] },
        proxy: { mode, sessionServer },
        peel: { enabled: false },
        ...settings,
      }
      writeFileSync(join(dir, 'russet.yml'), JSON.stringify(config))
      writeFileSync(join(dir, 'server.properties'), `online-mode=${isOnline}\nserver-ip=127.0.0.1\n`)
      const node = [process.execPath, '--expose-gc', '--require', here('memory-probe.cjs')]
      const child = await startUntil('The server is ready', [...node, RUSSET, 'run'], dir)
      // Or a relay's figures would pass for an inspector's, and a broken plugin's for a fast one's.
      if (isOnline) child.stderr!.on('data', (text) => assert.doesNotMatch(String(text), /relayed|unread/))
      return { port, processes: [child] }
    },
  }
}

export function withPlugin(name: string, file: string, config?: object): Subject {
  return russet(name, 'inspect', { plugins: [{ use: here(`plugins/${file}`), config }] })
}

export const DIRECT: Subject = { name: 'no proxy', start: ({ dir }) => startOfflineServer(dir) }

export const HAPROXY_RELAY: Subject = {
  name: 'HAProxy',
  async start({ dir }) {
    const server = await startOfflineServer(dir)
    const { child, port } = await startHaproxy(server.port)
    return { port, processes: [child, ...server.processes] }
  },
}

/** It can only log in to an offline-mode server, which spares it one of the two cipher passes. */
export const MINECRAFT_PROTOCOL: Subject = {
  name: 'minecraft-protocol',
  async start({ dir, sessionPort }) {
    const server = await startOfflineServer(dir)
    const port = await freePort('127.0.0.1')
    const args = [here('minecraft-protocol-proxy.js'), VERSION, port, server.port, sessionPort].map(String)
    return {
      port,
      processes: [await startUntil('Listening', [process.execPath, ...args], dir), ...server.processes],
    }
  },
}

export async function stop({ processes }: Running): Promise<void> {
  const living = processes.filter((child) => child.exitCode === null && child.signalCode === null)
  await Promise.all(living.map((child) => child.kill() && once(child, 'exit')))
}

async function startOfflineServer(dir: string): Promise<Running> {
  const port = await freePort('127.0.0.1')
  return { port, processes: [await startUntil('Done', [...SERVER, '--port', String(port)], dir)] }
}

function startUntil(readyText: string, [program, ...args]: string[], cwd: string): Promise<ChildProcess> {
  const child = spawn(program!, args, { cwd, stdio: ['pipe', 'pipe', 'pipe', 'ipc'] })
  let output = ''
  return new Promise((resolve, reject) => {
    child.once('exit', (status) => reject(new Error(`${args.join(' ')} ended with ${status}:\n${output}`)))
    for (const pipe of [child.stdout!, child.stderr!]) {
      pipe.on('data', (text) => {
        output = (output + text).slice(-2000)
        if (output.includes(readyText)) resolve(child)
      })
    }
  })
}
