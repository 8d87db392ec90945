// Reads a field of each packet that its configuration names.
import { definePlugin } from 'russet/plugin'

export default definePlugin({
  name: 'entity-reader',
  config: { parse: (config) => config },
  setup(host) {
    let missing = host.config.count
    const read = ({ fields }) => {
      if (fields.entityId >= 0) missing--
    }
    for (const name of host.config.names) host.onClientbound('play', name, read)
    host.onDispose(() => missing === 0 || host.log.error(`${missing} packets went unread`))
  },
})
