// Plain JavaScript, as the benchmarks use it too.
import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { connect, createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'

/** Undefined where HAProxy is not installed. */
export const HAPROXY = ['haproxy', '/usr/sbin/haproxy'].find((it) => spawnSync(it, ['-v']).status === 0)

/** A TCP relay from a free loopback port to `target`. `bind` and `server` are added to those lines. */
export function startHaproxy(target, { bind = '', server = '' } = {}) {
  return runHaproxy(
    (port) => `global
  maxconn 2000
listen game
  mode tcp
  timeout connect 1m
  timeout client 10m
  timeout server 10m
  bind 127.0.0.1:${port} ${bind}
  server game 127.0.0.1:${target} ${server}
`,
  )
}

/** Runs the configuration that `configFor` gives for a free loopback port. */
export async function runHaproxy(configFor) {
  const probe = createServer().listen(0, '127.0.0.1')
  await once(probe, 'listening')
  const { port } = probe.address()
  await once(probe.close(), 'close')

  const dir = mkdtempSync(join(tmpdir(), 'russet-haproxy-'))
  const ready = join(dir, 'ready')
  // Its listeners open in order, so the last one answers once all do, and the target sees no trial connection.
  writeFileSync(
    join(dir, 'haproxy.cfg'),
    `${configFor(port)}frontend ready\n  timeout client 1s\n  bind unix@${ready}\n`,
  )
  const child = spawn(HAPROXY, ['-db', '-q', '-f', join(dir, 'haproxy.cfg')], { stdio: 'ignore' })
  child.once('exit', () => rmSync(dir, { recursive: true, force: true }))
  for (; child.exitCode === null; await setTimeout(10)) {
    const socket = connect(ready)
    const isUp = await once(socket, 'connect').then(Boolean, () => false)
    socket.destroy()
    if (isUp) return { child, port }
  }
  throw new Error(`HAProxy ended with status ${child.exitCode}`)
}
