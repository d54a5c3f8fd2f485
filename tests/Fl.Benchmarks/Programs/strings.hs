main :: IO ()
main = print (length (filter (\n -> reverse (show n) == show n) [1 .. 3000000 :: Integer]))
