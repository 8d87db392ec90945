import { definePlugin, z } from 'russet/plugin'
import { textFromCodes, textToCodes, WireReader, WireWriter } from 'russet/protocol'

/** 1.7 sends the brand with no length before it. */
const FIRST_WITH_LENGTH = 47
const MAX_LENGTH = 256

export default definePlugin({
  name: 'brand',
  config: z.strictObject({ brand: z.string().max(MAX_LENGTH).default('{server} (Russet)') }).prefault({}),
  setup(host) {
    const template = textToCodes(textFromCodes(host.config.brand, '&'))
    // The client draws the rest of the line in the brand's last style.
    const reset = template.includes('§') ? '§r' : ''
    const rewrite = (brand: string) => template.split('{server}').join(brand.slice(0, MAX_LENGTH)) + reset

    host.on('pluginMessage', (message) => {
      if (message.direction !== 'clientbound' || message.channel !== 'minecraft:brand') return
      message.data =
        message.player.protocol < FIRST_WITH_LENGTH
          ? Buffer.from(rewrite(message.data.toString()))
          : new WireWriter().string(rewrite(new WireReader(message.data).string())).finish()
    })
  },
})
