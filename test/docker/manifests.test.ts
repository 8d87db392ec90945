import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { parse, parseAllDocuments } from 'yaml'
import { loadConfig } from '../../src/app/config/load.ts'
import { runIn, wrappedFolder } from '../support/russet-run.ts'
import { tempDir } from '../support/temp.ts'

const read = (name) => readFileSync(`docker/${name}`, 'utf8')
const service = parse(read('compose.yml')).services.russet
const pod = parseAllDocuments(read('kubernetes.yml'))[0].toJS().spec.template.spec
const [container] = pod.containers
const unit = (key) => new RegExp(`^${key}=(.*)`, 'm').exec(read('russet.service'))[1]
const configWith = (env) => loadConfig(join(tempDir({ 'russet.yml': '' }), 'russet.yml'), env)

test.each([
  ['Compose', service.stop_grace_period],
  ['systemd', unit('TimeoutStopSec')],
  ['Kubernetes', `${pod.terminationGracePeriodSeconds}s`],
])('%s waits longer than Russet takes to end a server', (_, grace) => {
  expect(1000 * Number(/^(\d+)s$/.exec(grace)[1])).toBeGreaterThan(
    2 * configWith({}).config.server.stopTimeout,
  )
})

test.each([
  ['Compose', service.environment],
  ['Kubernetes', Object.fromEntries(container.env.map(({ name, value }) => [name, value]))],
])("%s's variables open the admin port", (_, env) => {
  expect(configWith(env)).toMatchObject({
    config: { admin: { listen: { host: '0.0.0.0', port: 25580 } } },
    warnings: [],
  })
})

test.skipIf(process.platform !== 'linux')(
  "the probes pass while the server is not ready, and the unit's ExecStop waits for Russet",
  async () => {
    const server = { args: ['--slow'], stopTimeout: '200ms' }
    const russet = runIn(wrappedFolder({ server, admin: { listen: '127.0.0.1:0' } }))
    const [, url] = await russet.prints(/The dashboard is at (\S+),/)
    expect((await fetch(`${url}/readyz`)).status).toBe(503)
    for (const probe of [container.startupProbe, container.readinessProbe, container.livenessProbe])
      expect((await fetch(url + probe.httpGet.path)).status).toBe(200)

    const stop = spawn('/bin/sh', ['-c', unit('ExecStop').replaceAll('$$', '$')], {
      env: { PATH: process.env.PATH, MAINPID: russet.child.pid },
    })
    expect(await once(stop, 'exit')).toEqual([0, null])
    expect(russet.child.exitCode).not.toBe(null)
  },
)
