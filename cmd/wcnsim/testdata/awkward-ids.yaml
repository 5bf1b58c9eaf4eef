# Ids that a number parser, a spreadsheet, a CSV reader or a browser could take for something else.
gamma: 0.2
slots: 40
rounds: 3
replications: 4
subscribers:
  - {id: "007", rho: 1, eta: {"007": 0.5, "7": 0.25}}
  - {id: "-1", ap: "7", rho: 2, eta: {"7": 0.4, "=1+1": 0.3}}
  - {id: "NA", ap: "=1+1", rho: 1.5, bill_probability: 1, eta: {"007": 0.3}}
  - {id: "<script>document.title='run'</script>", ap: "</svg><img src=x>", rho: 1, eta: {"7": 0.2}}
aliens:
  - {id: "圖書館, \"B\"", rho: 5, eta: {"007": 0.3, "7": 0.3, "=1+1": 0.2}}
