// Plain JavaScript with no dependencies, because it is the first thing to run on a fresh clone.
import { spawnSync } from 'node:child_process'
import { chmodSync, cpSync, existsSync, readFileSync, realpathSync, rmSync } from 'node:fs'
import { fileURLToPath } from 'node:url'

process.chdir(fileURLToPath(new URL('..', import.meta.url)))
const manifest = readJson('package.json')

if (isPreparedAlready()) process.exit(0)
if (!dependenciesAreInstalled()) {
  refuseLinkToTemporaryClone()
  // Under `npm start` and `npm test` the install itself is silent.
  console.error('Installing dependencies, which can take a minute or two...')
  // No scripts, or `prepare` would build twice. `npm install -g <git URL>` hands its options down to us.
  run('npm ci --include=dev --ignore-scripts --global=false --location=project --prefix .')
}
rmSync('dist', { recursive: true, force: true })
run('node scripts/generate-packets.js')
run('node scripts/generate-blocks.js')
run('node node_modules/typescript/bin/tsc')
run('node scripts/build-dashboard.js')
cpSync('src/protocol/generated', 'dist/protocol/generated', { recursive: true })
cpSync('src/world/chunk/generated', 'dist/world/chunk/generated', { recursive: true })
for (const command of Object.values(manifest.bin)) chmodSync(command, 0o755)

/**
 * npm also runs `prepare` for a project that links to this folder, as a new plugin does. An installed Russet has no
 * source to build, and a clone may be running a server.
 */
function isPreparedAlready() {
  const { npm_lifecycle_event: script, npm_config_local_prefix: project = '.' } = process.env
  if (script !== 'prepare' || !existsSync(manifest.bin.russet)) return false
  return !existsSync('src') || realpathSync(project) !== realpathSync('.')
}

function dependenciesAreInstalled() {
  const locked = readJson('package-lock.json').packages
  return Object.keys({ ...manifest.dependencies, ...manifest.devDependencies }).every((name) => {
    const installed = `node_modules/${name}/package.json`
    return existsSync(installed) && readJson(installed).version === locked[`node_modules/${name}`]?.version
  })
}

/** For a global install from git, npm links its temporary clone over the package, and fails much later. */
function refuseLinkToTemporaryClone() {
  const { _PACOTE_NO_PREPARE_: gitUrl, npm_config_global, npm_config_install_links } = process.env
  if (!gitUrl || npm_config_global !== 'true' || npm_config_install_links === 'true') return
  console.error('To install Russet globally from a git URL, add --install-links to the command.')
  process.exit(1)
}

function readJson(path) {
  return JSON.parse(readFileSync(path, 'utf8'))
}

function run(command) {
  // Through a shell, since npm is a batch file on Windows.
  const { status } = spawnSync(command, { shell: true, stdio: ['ignore', 'inherit', 'inherit'] })
  if (status !== 0) process.exit(status ?? 1)
}
