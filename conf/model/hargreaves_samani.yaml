name: hargreaves_samani
