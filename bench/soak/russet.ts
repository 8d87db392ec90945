import { type ChildProcess, spawn } from 'node:child_process'
import { once } from 'node:events'
import { rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { fileURLToPath } from 'node:url'
import { createServerFolder } from '../../scripts/demo/server-folder.js'
import { RUSSET } from '../support/measure.ts'

const MEMORY_PROBE = fileURLToPath(new URL('../proxy/memory-probe.cjs', import.meta.url))
const SERVER = fileURLToPath(new URL('server.js', import.meta.url))
const WORLD_VERSION = '1.21.4'
const PAUSE_FILE = 'paused'

/** `russet run` around a server that has only a login, in a folder with the demo's world. */
export class SoakedRusset {
  readonly #dir: string
  readonly #child: ChildProcess
  readonly #log: AsyncIterator<string>
  readonly #console: AsyncIterator<string>

  static async start(dir: string, version: string): Promise<SoakedRusset> {
    await createServerFolder(dir, WORLD_VERSION)
    const config = {
      listen: '127.0.0.1:0',
      admin: { listen: '127.0.0.1:0' },
      server: { command: [process.execPath, SERVER, '--game-version', version, '--wait-while', PAUSE_FILE] },
      proxy: { sessionServer: 'http://127.0.0.1:1' },
    }
    writeFileSync(join(dir, 'russet.yml'), JSON.stringify(config))
    return new SoakedRusset(dir)
  }

  private constructor(dir: string) {
    const args = ['--expose-gc', '--require', MEMORY_PROBE, RUSSET, 'run']
    this.#dir = dir
    this.#child = spawn(process.execPath, args, { cwd: dir, stdio: ['pipe', 'pipe', 'pipe', 'ipc'] })
    this.#log = createInterface({ input: this.#child.stderr! })[Symbol.asyncIterator]()
    this.#console = createInterface({ input: this.#child.stdout! })[Symbol.asyncIterator]()
  }

  async port(): Promise<number> {
    const [, port] = await lineOf(this.#log, /Listening on 127\.0\.0\.1:(\d+)/)
    await this.#serverTimes()
    return Number(port)
  }

  /** The server's start lasts until `delay` has resolved. Fails unless there was a peel. */
  async restart(
    delay?: () => Promise<void>,
  ): Promise<{ askedAt: number; launchedAt: number; readyAt: number }> {
    if (delay) writeFileSync(join(this.#dir, PAUSE_FILE), '')
    const askedAt = Date.now()
    this.#child.stdin!.write('russet restart now\n')
    await lineOf(this.#log, /Restarting the server/)
    const [next] = await lineOf(this.#log, /Peeling the worlds|Starting the server/)
    if (!next.startsWith('Peeling')) throw new Error('The restart went without a peel')
    await delay?.()
    rmSync(join(this.#dir, PAUSE_FILE), { force: true })
    return { askedAt, ...(await this.#serverTimes()) }
  }

  /** What Russet holds after a full collection. */
  async megabytes(): Promise<number> {
    this.#child.send('measure')
    const [bytes] = await once(this.#child, 'message')
    return bytes / 1e6
  }

  async stop(): Promise<void> {
    this.#child.stderr!.removeAllListeners('data').resume()
    if (this.#child.kill('SIGTERM')) await once(this.#child, 'exit')
  }

  async #serverTimes(): Promise<{ launchedAt: number; readyAt: number }> {
    const [, launchedAt, readyAt] = await lineOf(this.#console, /Launched at (\d+), ready at (\d+)/)
    return { launchedAt: Number(launchedAt), readyAt: Number(readyAt) }
  }
}

async function lineOf(lines: AsyncIterator<string>, pattern: RegExp): Promise<RegExpExecArray> {
  for (let line = await lines.next(); !line.done; line = await lines.next()) {
    const match = pattern.exec(line.value)
    if (match) return match
  }
  throw new Error(`Russet ended without printing ${pattern}`)
}
