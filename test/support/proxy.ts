import { onTestFinished } from 'vitest'
import { MinecraftProxy } from '../../src/proxy/proxy.ts'

/** A proxy on loopback in front of a plain offline server on `backendPort`. `logs` collects "level: line". */
export async function startProxy(backendPort, { backend = {}, ...options } = {}) {
  const logs = []
  const levels = ['debug', 'info', 'warn', 'error']
  const proxy = new MinecraftProxy({
    listen: { host: '127.0.0.1', port: 0 },
    mode: 'auto',
    onlineMode: 'auto',
    sessionServer: 'http://127.0.0.1:0',
    log: Object.fromEntries(levels.map((level) => [level, (line) => logs.push(`${level}: ${line}`)])),
    ...options,
  })
  const { port } = await proxy.listen()
  onTestFinished(() => proxy.close('The test is over'))
  const address = { host: '127.0.0.1', port: backendPort }
  proxy.setAvailability({ up: true, backend: { address, onlineMode: false, forwarding: false, ...backend } })
  return { proxy, port, logs }
}
