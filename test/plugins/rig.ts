import { once } from 'node:events'
import { createServer } from 'node:http'
import { json } from 'node:stream/consumers'
import minecraftData from 'minecraft-data'
import { onTestFinished } from 'vitest'
import { next, startServer } from '../support/minecraft-protocol.ts'
import { runWithPlugins } from '../support/plugins.ts'
import { spawn } from '../support/spawn.ts'

/** Op's offline UUID. */
export const OPS = {
  'ops.json': JSON.stringify([{ uuid: '83450b92-796c-35b3-8382-f4e4e7dac4dd', name: 'Op', level: 4 }]),
}

/** Russet with these plugins. `enter` joins a real client, and gives the server's end to script. */
export async function playground(plugins, version, options = {}) {
  const backend = await startServer(version)
  const run = await runWithPlugins(plugins, { backend, ...options, files: { ...OPS, ...options.files } })
  return { ...run, backend, enter: (username, dimension) => enter(run.port, backend, username, dimension) }
}

async function enter(port, backend, username, dimension) {
  const { client, ...player } = await spawn(port, backend, username, dimension)
  const data = minecraftData(backend.server.mcversion.minecraftVersion)
  const tell = (name, fields) => {
    player.remote.write(name, fields)
    return next(client, name)
  }
  return {
    client,
    tell,
    ...player,
    teleport: (x, y, z, flags = 0) =>
      tell('position', {
        ...{ x, y, z, dx: 0, dy: 0, dz: 0, yaw: 0, pitch: 0, teleportId: 1, onGround: true },
        flags: data.version['>=']('1.20.5') ? { _value: flags } : flags,
      }),
    walk: (x, y, z) =>
      client.write('position', {
        ...{ x, y, z, onGround: true, flags: { onGround: true } },
        // The package has the two heights of 1.7 under each other's names.
        ...(data.version['<']('1.8') && { stance: y, y: y + 1.62 }),
      }),
  }
}

/** A loopback stand-in for a chat service. `answer` may leave the request hanging. */
export async function startWebhook(answer = (response) => response.writeHead(204).end()) {
  const posts = []
  const server = createServer(async (request, response) => {
    posts.push({ path: request.url, headers: request.headers, body: await json(request) })
    answer(response)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => server.close().closeAllConnections())
  return { posts, url: `http://127.0.0.1:${server.address().port}/hooks/s3cret` }
}
