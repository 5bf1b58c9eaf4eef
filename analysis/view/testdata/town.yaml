# Everything at once: four plans, an AP of the operator's, channels, positions, prices by the hour, and ids that look like markup.
version: 1
gamma: 0.2
price: 1.5
revenue_share: 0.8
joining: {fee: 0.1, cost: 0.05}
pass_price: 0.6
slots: 96
rounds: 6
seed: 2
replications: 2
analytic: movement
mobility: {model: timed, slot_minutes: 30, hourly: [1, 1, 1, 1, 1, 1, 2, 4, 6, 6, 5, 5, 6, 6, 5, 5, 6, 7, 7, 5, 4, 3, 2, 1]}
price_by_hour: [0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 1, 1, 1, 0.5]
channels:
  fibre: {standard: 802.11ac, line_rate: 100}
aps:
  - {id: ann, x: 0, y: 0}
  - {id: "</script>", x: 300, y: 40}
  - {id: cat, x: 120, y: 200}
  - {id: 東京駅, x: 400, y: 220, channel: fibre}
subscribers:
  - {id: ann, rho: 1.5, eta: {ann: 0.3, "</script>": 0.15, cat: 0.1, 東京駅: 0.1}}
  - {id: "<img src=x onerror=alert(1)>", ap: "</script>", rho: 0.8, eta: {"</script>": 0.4, ann: 0.1, cat: 0.1}}
  - {id: cat, rho: 1, sharing_cost: 0.3, eta: {cat: 0.4, ann: 0.2, 東京駅: 0.05}}
aliens:
  - {id: "007", rho: 2, eta: {ann: 0.15, "</script>": 0.15, cat: 0.1, 東京駅: 0.1}}
  - {id: "<!--", rho: 1, eta: {ann: 0.2, cat: 0.2, 東京駅: 0.1}}
