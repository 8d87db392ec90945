// Installs Russet outside the checkout and uses it as an operator and a plugin author would.
// It packs the last build, or takes what `npm install` takes: node scripts/check-package.js [tarball or git URL]
import assert from 'node:assert/strict'
import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { createServer } from 'node:http'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { fileURLToPath } from 'node:url'
import { createServerFolder } from './demo/server-folder.js'

const CHECKOUT = fileURLToPath(new URL('..', import.meta.url))
const MAX_MEGABYTES = 60
const RUN_TIMEOUT = 120_000
const OWN_PLUGIN = `import { definePlugin } from 'russet/plugin'
export default definePlugin({ name: 'own', setup() {} })
`

const home = mkdtempSync(join(tmpdir(), 'russet-package-'))
const project = join(home, 'my project')
const server = join(home, 'my server')
const russet = join(project, 'node_modules/.bin/russet')
process.once('exit', () => rmSync(home, { recursive: true, force: true }))

install(process.argv[2] ?? pack())
checkSize()
checkEntryPoints()
checkNewPlugin()
mkdirSync(server)
await createServerFolder(server, '1.16.5')
checkPeel()
await checkRun()

function pack() {
  run('npm', ['pack', '--ignore-scripts', '--silent', '--pack-destination', home], CHECKOUT)
  return join(home, readdirSync(home)[0])
}

function install(source) {
  mkdirSync(project)
  writeFileSync(join(project, 'package.json'), '{ "type": "module" }')
  run('npm', ['install', '--prefer-offline', '--no-audit', '--loglevel=error', source])
  const bundled = join(project, 'node_modules/russet/node_modules/zod')
  assert(existsSync(bundled), 'the dependencies came from the registry, in versions that were never tested')
}

function checkSize() {
  const megabytes = (Number.parseInt(run('du', ['-sk', 'node_modules']), 10) * 1024) / 1e6
  assert(megabytes <= MAX_MEGABYTES, `${megabytes} MB installed, which is over ${MAX_MEGABYTES}`)
  console.log(`The package takes ${megabytes.toFixed(1)} MB on disk with its dependencies`)
}

/** Only Node's own types are lent, so a declaration that needs a development dependency fails. */
function checkEntryPoints() {
  const { exports } = JSON.parse(readFileSync(join(CHECKOUT, 'package.json'), 'utf8'))
  const names = Object.keys(exports).flatMap((path) => (exports[path].types ? `russet${path.slice(1)}` : []))
  const source = names.map((name, index) => `export * as entry${index} from '${name}'\n`)
  writeFileSync(join(project, 'all.ts'), source.join(''))
  mkdirSync(join(project, 'node_modules/@types'), { recursive: true })
  symlinkSync(join(CHECKOUT, 'node_modules/@types/node'), join(project, 'node_modules/@types/node'))
  const options = '--strict --module nodenext --target es2023 --lib es2023 --types node'.split(' ')
  run(join(CHECKOUT, 'node_modules/.bin/tsc'), [...options, 'all.ts'])
  run(process.execPath, ['all.js'])
  console.log(`These compile and load: ${names.join(', ')}`)
}

/** Its `npm install` links to the installed Russet, and so runs `prepare` there. */
function checkNewPlugin() {
  run(russet, ['plugin', 'new', 'greeter'], home)
  const plugin = join(home, 'greeter')
  const tools = ['@types/node', 'typescript', 'vitest'].map((name) => `devDependencies.${name}`)
  run('npm', ['pkg', 'delete', ...tools], plugin)
  run('npm', ['install', '--offline', '--no-audit'], plugin)
  run(process.execPath, ['--input-type=module', '--eval', "import 'russet/plugin'"], plugin)
  console.log('A new plugin installs')
}

function checkPeel() {
  const regions = () => readdirSync(join(server, 'world/region')).sort()
  const before = regions()
  run(russet, ['peel', server, '--exact'])
  assert.deepEqual(
    before.filter((name) => !regions().includes(name)),
    ['r.1.-1.mca', 'r.1.0.mca'],
  )
  run(russet, ['undo', join(server, 'world')])
  assert.deepEqual(regions(), before)
  console.log('russet peel and russet undo work')
}

async function checkRun() {
  const webhook = createServer((_, response) => response.end()).listen(0, '127.0.0.1')
  await once(webhook, 'listening')
  const plugins = configure(`http://127.0.0.1:${webhook.address().port}`)
  const child = spawn(russet, ['run'], {
    cwd: server,
    stdio: ['pipe', 'ignore', 'pipe'],
    timeout: RUN_TIMEOUT,
  })
  process.once('exit', () => child.kill())
  const exited = once(child, 'exit')
  const logs = logOf(child)

  const [, url] = await logs(/The dashboard is at (http:\S+),/)
  await logs(/The server is ready/)
  const token = readFileSync(join(server, '.russet/admin-token'), 'utf8').trim()
  async function get(path) {
    const response = await fetch(new URL(path, url), { headers: { Authorization: `Bearer ${token}` } })
    assert.equal(response.status, 200, path)
    return response.text()
  }
  const assets = [...(await get('/')).matchAll(/(?:src|href)="([^":]+)"/g)].map(([, path]) => path)
  assert(assets.some((path) => path.endsWith('.js')))
  for (const path of assets) await get(path)
  const loaded = await get('/api/plugins')
  for (const name of plugins) assert(loaded.includes(`"name":"${name}"`), `${name} is not in ${loaded}`)

  const regions = () => readdirSync(join(server, 'world/region'))
  assert(!regions().includes('r.1.-1.mca'), 'the peel before the start removed nothing')
  child.stdin.write('stop\n')
  assert.deepEqual(await exited, [0, null])
  webhook.close().closeAllConnections()
  console.log(`russet run works, with its peel, its dashboard and the plugins ${plugins.join(', ')}`)
}

/** Returns the names of the plugins: all that ship, and one of the operator's. */
function configure(webhookUrl) {
  const shipped = readdirSync(join(CHECKOUT, 'plugins')).flatMap((file) => /^.+(?=\.ts$)/.exec(file) ?? [])
  const settings = { webhook: { url: webhookUrl } }
  const config = {
    listen: '127.0.0.1:0',
    admin: { listen: '127.0.0.1:0' },
    server: { command: [process.execPath, join(CHECKOUT, 'test/support/fake-server.js')] },
    proxy: { sessionServer: 'http://127.0.0.1:1' },
    peel: { onStart: true, margin: 0 },
    plugins: [...shipped.map((use) => ({ use, config: settings[use] })), './own.ts'],
  }
  writeFileSync(join(server, 'own.ts'), OWN_PLUGIN)
  writeFileSync(join(server, 'russet.yml'), JSON.stringify(config))
  return [...shipped, 'own']
}

/** Returns what waits for a line of the log, whether that has come already or not. */
function logOf(child) {
  const lines = createInterface({ input: child.stderr })[Symbol.asyncIterator]()
  let log = ''
  return async (pattern) => {
    while (!pattern.test(log)) {
      const { value, done } = await lines.next()
      assert(!done, `russet run ended before ${pattern}:\n${log}`)
      log += `${value}\n`
    }
    return pattern.exec(log)
  }
}

function run(command, args, cwd = project) {
  return execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe' })
}
