// A server process that looks like `java -jar server.jar` from outside, for the demo and the tests.
//
//   node stand-in.js --game-version 1.21.4 [--port N] [--nogui] [--session-host URL] [--wait-for FILE]
//
// It runs in a folder made by server-folder.js and listens on loopback only. In online mode it verifies
// players against --session-host, and has no default for that: it never contacts Mojang. With --wait-for,
// its start takes until that file exists.
import { constants, existsSync, openSync, readFileSync, writeSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { createInterface } from 'node:readline'
import { setTimeout as sleep } from 'node:timers/promises'
import { parseArgs } from 'node:util'
import locks from 'fs-native-extensions'
import { log } from './server-log.js'
import { startSquid } from './squid.js'

const { values: flags } = parseArgs({
  options: {
    'game-version': { type: 'string' },
    'session-host': { type: 'string' },
    'wait-for': { type: 'string' },
    port: { type: 'string' },
    nogui: { type: 'boolean' },
  },
  // Servers before 1.15 take a bare `nogui`.
  allowPositionals: true,
})
let stopping

// Like the game, carry on when whoever reads the output has gone, or one player's request fails.
process.stdout.on('error', () => {})
process.on('unhandledRejection', (error) => log(error?.stack ?? error, 'WARN'))

const starting = start().catch(failToStart)
// The statuses of a JVM that ran its shutdown hook.
process.on('SIGINT', () => stop(130))
process.on('SIGTERM', () => stop(143))
const server = await starting
createInterface({ input: process.stdin }).on('line', runCommand)

async function start() {
  const version = flags['game-version']
  log(`Starting minecraft server version ${version}`)
  while (flags['wait-for'] && !stopping && !existsSync(flags['wait-for'])) await sleep(20)
  const properties = readProperties()
  const isOnline = properties['online-mode'] !== 'false'
  if (isOnline && !flags['session-host']) throw new Error('online-mode needs --session-host')
  const levelName = properties['level-name'] ?? 'world'
  const worldDir = resolve(levelName)
  lockWorld(worldDir)

  const port = Number(flags.port ?? properties['server-port'] ?? 25565)
  log(`Preparing level "${levelName}"`)
  const sessionHost = isOnline ? flags['session-host'] : undefined
  const squid = await startSquid({ version, port, worldDir, properties, sessionHost })
  log(`Starting Minecraft server on 127.0.0.1:${squid.port}`)
  log(`Done (${process.uptime().toFixed(3)}s)! For help, type "help"`)
  return squid
}

function failToStart(error) {
  if (error.code === 'EADDRINUSE') log('**** FAILED TO BIND TO PORT!', 'WARN')
  log(`Failed to start the minecraft server: ${error.message}`, 'ERROR')
  process.exit(1)
}

function readProperties() {
  const lines = readFileSync('server.properties', 'utf8').matchAll(/^([^#=\n]+)=(.*)$/gm)
  return Object.fromEntries([...lines].map(([, key, value]) => [key, value]))
}

/** The lock lasts as long as the descriptor, which is never closed. */
function lockWorld(worldDir) {
  const path = join(worldDir, 'session.lock')
  const descriptor = openSync(path, constants.O_RDWR | constants.O_CREAT)
  if (!locks.tryLock(descriptor)) {
    throw new Error(`${path}: already locked (possibly by other Minecraft instance?)`)
  }
  writeSync(descriptor, '☃')
}

async function runCommand(line) {
  if (stopping) return
  const [name, ...words] = line.trim().split(' ')
  if (name === 'stop') {
    await stop(0)
  } else if (name === 'say') {
    const message = `[Server] ${words.join(' ')}`
    log(message)
    server.say(message)
  } else if (name === 'save-all') {
    await server.save()
    log('Saved the game')
  } else if (name !== '') {
    await server.command(line)
  }
}

function stop(status) {
  stopping ??= starting
    .then((squid) => {
      log('Stopping server')
      return squid.stop()
    })
    .then(
      () => {
        log('All dimensions are saved')
        process.exit(status)
      },
      (error) => {
        log(`Exception stopping the server: ${error.stack}`, 'ERROR')
        process.exit(1)
      },
    )
  return stopping
}
