// Russet around the strict stand-in server.
import { chmodSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { expect } from 'vitest'
import { kickMessage, next, startClient } from './minecraft-protocol.ts'
import { runInProcess } from './run-in-process.ts'
import { portOf, wrappedFolder } from './russet-run.ts'
import { SKIN, signedIn, startSessionServer } from './session-server.ts'

const STRICT_SERVER = fileURLToPath(new URL('strict-server.js', import.meta.url))
const NODE = `"${process.execPath}" "${STRICT_SERVER}"`

/** Runs the server whatever jar it is given. */
export const JAVA_SCRIPT = `#!/bin/sh\nexec ${NODE} "$@"`
export const OFFLINE = { 'server.properties': 'online-mode=false\nserver-ip=127.0.0.1' }
export const VELOCITY = {
  'server.properties': 'online-mode=false',
  'config/paper-global.yml':
    'proxies:\n  velocity:\n    enabled: true\n    online-mode: true\n    secret: sëcret',
}
export const BUNGEECORD = { ...OFFLINE, 'spigot.yml': 'settings:\n  bungeecord: true' }
export const BUNGEEGUARD = {
  ...BUNGEECORD,
  'server.properties': 'online-mode=false',
  'plugins/BungeeGuard-1.4.jar': '',
  'plugins/BungeeGuard/config.yml': 'allowed-tokens: [t0ken]',
}

/**
 * Runs the server from `jar` with a script in place of Java, or with `script` as its `command`, in which `java`
 * stands for the server. `mojang` is the session server that the server asks when left to itself. `run` may be
 * `runIn`, for the built command.
 */
export async function runStrict({
  release = 769,
  files,
  flags = [],
  jvmArgs,
  script,
  sessions,
  mojang,
  run = runInProcess,
  ...config
} = {}) {
  sessions ??= await startSessionServer()
  const args = ['--release', release, '--mojang', (mojang ?? sessions).url, ...flags]
  const launch = script ? { command: ['./run.sh'] } : { command: undefined, java: './java.sh', jvmArgs }
  const dir = wrappedFolder(
    { ...config, server: { ...launch, args }, proxy: { sessionServer: sessions.url, ...config.proxy } },
    {
      'server.jar': '',
      'java.sh': JAVA_SCRIPT,
      'run.sh': `#!/bin/sh\n${script?.replace(/\bjava /, `exec ${NODE} `)} -jar server.jar "$@"`,
      ...files,
    },
  )
  for (const file of ['java.sh', 'run.sh']) chmodSync(join(dir, file), 0o755)
  return { russet: run(dir), sessions, dir }
}

/** The same once the server is ready, with the means to join it. */
export async function startStrict(options = {}) {
  const { russet, sessions, dir } = await runStrict(options)
  const privatePort = Number((await russet.prints(/Starting the server on 127\.0\.0\.1:(\d+)\D/))[1])
  await russet.prints('The server is ready')
  const port = portOf(russet)

  /** Joins as far as play. `seen` is who the server took the player for. */
  async function play(version, clientOptions = {}) {
    const client = startClient(port, version, clientOptions)
    await next(client, 'playerJoin')
    client.writeRaw(Buffer.from('7fc0ffee', 'hex'))
    // Held players may be let in meanwhile.
    const admitted = `Admitted (.*"name":"${client.username}".*)`
    const [, seen] = await russet.prints(new RegExp(`${admitted}\n[^]*?${client.username} sent 7fc0ffee`))
    return { client, seen: JSON.parse(seen) }
  }

  /** Joins with an account, and checks that the server and the client have its UUID and skin. */
  async function playAs(account, version, { keys, via = sessions, ...clientOptions } = {}) {
    const joined = await play(version, { ...signedIn(via, account, keys), ...clientOptions })
    const id = account.uuid.replaceAll('-', '')
    expect(joined.seen).toMatchObject({ name: account.name, id, properties: SKIN })
    expect(joined.client.uuid).toBe(account.uuid)
    return joined
  }

  const refusal = (version, clientOptions) => kickMessage(startClient(port, version, clientOptions))
  const shows = (text) => expect.poll(russet.output, { timeout: 30_000 }).toMatch(text)
  return { russet, sessions, dir, port, privatePort, play, playAs, refusal, shows }
}
